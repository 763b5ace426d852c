sources += files('algebra.c', 'algebra_storage.c', 'arguments.c', 'cache.c', 'dead_code.c', 'duplicate.c',
                 'effects.c', 'hoist.c', 'induction.c', 'inline.c', 'jam.c', 'loops.c', 'narrow.c', 'numbering.c',
                 'optimize.c', 'promote.c', 'ranges.c', 'splice.c', 'ssa.c')
