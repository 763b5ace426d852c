units = ['dd', 'consecutive', 'text', 'index', 'keyed', 'model', 'kills', 'faults', 'sort']
support = files('support.c')
