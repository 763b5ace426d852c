libraries += dependency('zlib')

sources += files('data_set.c', 'dcb.c', 'dd.c', 'encoding.c', 'host_file.c', 'housekeeping.c', 'label.c',
                 'landing.c', 'protection.c', 'repro.c', 'ring.c', 'sharing.c', 'sink.c', 'source.c', 'stability.c')
sources += files('consecutive/backwards.c', 'consecutive/binary.c', 'consecutive/input.c', 'consecutive/output.c',
                 'consecutive/recognize.c', 'consecutive/revision.c', 'consecutive/text_reader.c',
                 'consecutive/text_writer.c')
sources += files('keyed/bucket.c', 'keyed/cache.c', 'keyed/checksum.c', 'keyed/directory.c', 'keyed/fullness.c',
                 'keyed/header.c', 'keyed/index.c', 'keyed/keyed.c', 'keyed/log.c', 'keyed/numbered.c', 'keyed/open.c',
                 'keyed/ordered.c', 'keyed/path.c', 'keyed/regional.c', 'keyed/store.c', 'keyed/tree.c', 'keyed/view.c')
sources += files('sort/cards.c', 'sort/collation.c', 'sort/control.c', 'sort/editing.c', 'sort/expression.c',
                 'sort/field.c', 'sort/input.c', 'sort/layout.c', 'sort/outlets.c', 'sort/output.c', 'sort/reformat.c',
                 'sort/scanner.c', 'sort/selection.c', 'sort/sort.c', 'sort/sorter.c')
