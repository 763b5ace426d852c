units = ['lifetimes', 'waiting', 'faults', 'processes', 'census', 'chaos', 'races']
support = files('bodies.c')
