project('pli360', 'c', version: '0.1.0', meson_version: '>= 1.0',
        default_options: ['c_std=gnu11', 'optimization=2', 'debug=false', 'warning_level=2',
                          'b_staticpic=false', 'b_pie=true'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', language: 'c')
strict = ['-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes']
root = include_directories('.')

libraries = [
  cc.find_library('nng', has_headers: ['nng/nng.h']),
  dependency('msgpack-c', 'msgpack'),
  dependency('liburing'),
  dependency('lmdb'),
  dependency('jansson'),
  dependency('libmicrohttpd').partial_dependency(compile_args: true), # it is loaded when the service starts
  dependency('dl'),
  dependency('threads'),
  cc.find_library('m'),
  cc.find_library('quadmath', required: host_machine.cpu_family() == 'x86_64'),
]

# Each folder adds its files to `sources`, from the lowest floor up.
sources = []
foreach folder : ['base', 'cpu360', 'shm', 'proto', 'task', 'io', 'library', 'compiler', 'control', 'batch', 'cli']
  subdir(folder)
endforeach

if get_option('b_coverage')
  libraries += declare_dependency(link_args: '-Wl,--wrap=_exit,--wrap=kill',
                                  link_whole: static_library('counted-exit', 'tests/counted_exit.c'))
endif

product = declare_dependency(
  link_with: static_library('pli360', sources, c_args: strict, include_directories: root, dependencies: libraries),
  include_directories: root, dependencies: libraries)

pli360 = executable('pli360', 'cli/main.c', dependencies: product, install: true,
                    c_args: strict + ['-DPLI360_VERSION="@0@"'.format(meson.project_version())])

custom_target(output: 'pli360.1', command: [pli360, '--manual-page'], capture: true,
              install: true, install_dir: get_option('mandir') / 'man1')
install_data('cli/completion.bash', rename: 'pli360',
             install_dir: get_option('datadir') / 'bash-completion' / 'completions')
documents = get_option('datadir') / 'doc' / 'pli360'
install_data('README.md', install_dir: documents)
install_subdir('docs', install_dir: documents)
install_subdir('examples', install_dir: documents)

if get_option('tests')
  subdir('tests')
endif
