sources += files('builder.c', 'code.c', 'dump.c', 'flow.c', 'landings.c', 'liveness.c',
                 'module.c', 'operations.c', 'verify.c')
subdir('optimize')
