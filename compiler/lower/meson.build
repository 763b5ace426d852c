sources += files('bit.c', 'bit_access.c', 'block.c', 'call.c', 'character.c', 'comparison.c', 'conversion.c',
                 'doubleword.c', 'emit.c', 'expression.c', 'fixed.c', 'float.c', 'library.c', 'statement.c', 'string.c',
                 'symbols.c', 'value.c', 'variable.c', 'zoned.c')
