sources += files('batch.c', 'characters.c', 'columns.c', 'diagnostics.c', 'encoding.c', 'include.c', 'line_comments.c',
                 'listing.c', 'margin_detection.c', 'margins.c', 'misspelling.c', 'options.c', 'source_text.c')
