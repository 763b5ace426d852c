sources += files('catalog_commands.c', 'define.c', 'entries.c', 'idcams.c', 'keywords.c', 'phrases.c',
                 'repro_and_print.c')
