subdir('dataset')
subdir('service')
sources += files('command.c', 'compile.c', 'manual_page.c', 'outputs.c', 'request.c', 'run.c', 'syslib.c', 'stress.c')
