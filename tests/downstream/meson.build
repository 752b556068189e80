project('downstream', 'c', default_options: ['c_std=c99', 'warning_level=3'])

executable('couette', 'couette.c',
  dependencies: dependency('rflow', fallback: 'rflow'))
