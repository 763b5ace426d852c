sources += files('census.c', 'children.c', 'conducted.c', 'control.c', 'deadlock.c', 'descriptions.c', 'dispatch.c',
                 'doom.c', 'initiator.c', 'lifetime.c', 'processes.c', 'queues.c', 'resources.c', 'states.c', 'step.c',
                 'trace.c', 'waits.c')

subdir('stress')
