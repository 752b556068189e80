configure_file(
  input: 'rflow.pc.in',
  output: 'rflow.pc',
  configuration: {
    'prefix': get_option('prefix'),
    'libdir': '${prefix}' / get_option('libdir'),
    'includedir': '${prefix}' / get_option('includedir'),
    'version': meson.project_version(),
    'private_libraries': (cubature.found() ? '-lcubature ' : '') + '-lm -pthread',
  },
  install_dir: get_option('libdir') / 'pkgconfig',
)
