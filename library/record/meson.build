sources += files('events.c', 'exclusive.c', 'forms.c', 'keys.c', 'read.c', 'record_file.c', 'sort_call.c', 'statement.c',
                 'transient.c', 'transmit.c', 'write.c')
