page = import('fs').read('page.html').replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
configure_file(output: 'page_template.h', configuration: {'PAGE_TEMPLATE': '"' + page + '"'})

sources += files('exhaustive.c', 'explain.c', 'findings.c', 'lanes.c', 'native.c', 'order.c', 'page.c', 'races.c', 'ranks.c',
                 'replay.c', 'report.c', 'runner.c', 'sandbox.c', 'scheduler.c', 'search.c', 'shared.c', 'shrink.c',
                 'story.c', 'stress.c', 'transcript.c', 'variables.c', 'watch.c')
