sources += files('attach.c', 'enq.c', 'lineage.c', 'operations.c', 'variables.c', 'wait.c')
