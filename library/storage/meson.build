sources += files('area.c', 'hole_chain.c', 'hole_index.c', 'ordered_set.c', 'controlled_argument.c', 'heap.c')
