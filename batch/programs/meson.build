subdir('idcams')
sources += files('compiler.c', 'control_cards.c', 'fetched.c', 'iebcopy.c', 'iebgener.c', 'iebupdte.c',
                 'linkage_editor.c', 'programs.c', 'records.c', 'sort.c')
