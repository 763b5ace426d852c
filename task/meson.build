sources += files('board.c', 'bucket.c', 'enq.c', 'events.c', 'line.c', 'mailbox.c', 'names.c', 'outside.c', 'priority.c',
                 'process.c', 'sharing.c', 'spin.c', 'subtasks.c')
