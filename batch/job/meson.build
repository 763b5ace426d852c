sources += files('allocation.c', 'catalog.c', 'disposition.c', 'job.c', 'job_log.c', 'recognition.c', 'reservation.c',
                 'restart.c', 'restart_point.c', 'spool.c')
