sources += files('declaration.c', 'fcb.c', 'lines.c', 'mishap.c', 'open.c', 'opening.c', 'transmission.c')
