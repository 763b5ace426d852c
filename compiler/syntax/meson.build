sources += files('causes.c', 'constants.c', 'declarations.c', 'dump.c', 'expressions.c', 'groups.c', 'keywords.c',
                 'lexer.c', 'parse.c', 'parser.c', 'recovery.c', 'statements.c', 'transmission.c', 'tree.c',
                 'preprocessor/builtins.c', 'preprocessor/control.c', 'preprocessor/evaluate.c',
                 'preprocessor/inclusion.c', 'preprocessor/preprocessor.c', 'preprocessor/procedures.c',
                 'preprocessor/replace.c', 'preprocessor/translate.c', 'preprocessor/values.c')
configure_file(output: 'version.h', configuration: {'COMPILER_VERSION': '"@0@"'.format(meson.project_version())})
