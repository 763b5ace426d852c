sources += files('console.c', 'data_directed.c', 'disk_file.c', 'edit_directed.c', 'format_list.c', 'graphics.c', 'input.c', 'layout.c', 'reply.c',
                 'list_directed.c', 'list_value.c', 'output.c', 'plain_field.c', 'statement.c', 'stream.c')
