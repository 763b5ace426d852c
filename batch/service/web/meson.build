page = configuration_data()
foreach part : ['html', 'css', 'js']
  text = import('fs').read('page.' + part)
  page.set(part, text.replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n'))
endforeach

sources += configure_file(input: 'page.c.in', output: 'page.c', configuration: page)
sources += files('exchange.c', 'http.c', 'metrics.c', 'microhttpd.c', 'routes.c', 'zosmf.c', 'zosmf_spool.c',
                 'zosmf_submit.c')
