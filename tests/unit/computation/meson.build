units = ['areas', 'arithmetic', 'assignment', 'dates', 'mathematical', 'strings']
support = files('guest.c', '../conversion/model.c', '../conversion/sample.c')
needs = [dependency('gmp'), dependency('mpfr')]
