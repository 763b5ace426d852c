sources += files('arithmetic.c', 'assign.c', 'bit_strings.c', 'character_strings.c', 'circular.c', 'dates.c', 'domain.c',
                 'doubleword.c', 'extended.c', 'fixed.c',
                 'floating.c', 'graphic_strings.c', 'mathematical.c', 'operand.c', 'pair.c', 'powers.c', 'quad.c', 'random.c')
