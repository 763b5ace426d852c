units = ['cache', 'sink', 'dd', 'consecutive', 'text', 'index', 'keyed', 'model', 'fullness', 'kills', 'faults', 'sort']
support = files('support.c')
