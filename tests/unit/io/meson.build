units = ['cache', 'dd', 'consecutive', 'text', 'index', 'keyed', 'model', 'fullness', 'kills', 'faults', 'sort']
support = files('support.c')
