sources += files('algebra.c', 'algebra_storage.c', 'arguments.c', 'base_cases.c',
                 'cache.c', 'dead_code.c', 'duplicate.c',
                 'effects.c', 'gather.c', 'hoist.c', 'induction.c', 'inline.c', 'jam.c', 'loops.c', 'narrow.c', 'numbering.c',
                 'optimize.c', 'promote.c', 'ranges.c', 'speculate.c', 'splice.c',
                 'ssa.c', 'switches.c')
