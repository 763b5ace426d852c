sources += files('attention.c', 'diagnosis.c', 'dump.c', 'frames.c', 'report.c', 'storage_report.c', 'trace.c',
                 'symbol_rows.c', 'variables.c', 'waiting_tasks.c')
