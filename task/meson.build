sources += files('board.c', 'bucket.c', 'enq.c', 'events.c', 'line.c', 'mailbox.c', 'names.c', 'priority.c',
                 'process.c', 'services.c', 'spin.c')
