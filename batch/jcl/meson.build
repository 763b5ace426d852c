sources += files('cards.c', 'cond_and_if.c', 'convert.c', 'dd_override.c', 'dd_statement.c', 'interpreter.c',
                 'job_and_exec.c', 'parameters.c', 'procedure_call.c', 'references.c', 'step_tests.c',
                 'supplied_procedures.c')
