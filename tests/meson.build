program_args = ['-D_XOPEN_SOURCE=700'] + (cubature.found() ? ['-DWITH_CUBATURE'] : [])
maths = cc.find_library('m', required: false)
cases_dep = declare_dependency(
  link_with: static_library('cases',
    'support/cases.c', 'support/obstacles.c', 'support/random_problem.c', 'support/references.c',
    c_args: program_args, include_directories: public_include),
  include_directories: 'support',
  compile_args: program_args,
  dependencies: [rflow_dep, maths],
)

cmocka = dependency('cmocka')
test_environment = {'OPENBLAS_NUM_THREADS': '1', 'LOCPATH': meson.current_build_dir()}

# A locale with a decimal comma, for the tests of files.
localedef = find_program('localedef', required: false)
if localedef.found()
  run_command(localedef, '-i', 'de_DE', '-f', 'ISO-8859-1', meson.current_build_dir() / 'de_DE',
    check: false)
endif

foreach name : [
  'assembled',
  'assembler',
  'bem',
  'callbacks',
  'constant_elements',
  'eddies',
  'engines',
  'errors',
  'fd',
  'fields',
  'geometry',
  'invariance',
  'outline',
  'outline_files',
  'potential',
  'reference',
  'scalar',
  'shapes',
  'svg',
  'tolerance',
  'unbounded',
]
  test(name, executable('test_' + name, 'test_' + name + '.c',
    dependencies: [cases_dep, cmocka, dependency('threads')]), env: test_environment, timeout: 280)
endforeach

if cubature.found()
  test('galerkin', executable('test_galerkin', 'test_galerkin.c', dependencies: [cases_dep, cmocka]),
    timeout: 280)
endif
if get_option('default_library') == 'both'
  foreach name : ['allocation', 'allocation_methods']
    test(name, executable('test_' + name,
      'test_' + name + '.c', 'support/cases.c', '../lib/core/arena.c',
      c_args: program_args + '-DRFI_EXACT_BLOCKS',
      include_directories: [private_include, 'support'],
      link_with: rflow_library.get_static_lib(),
      link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=free',
      dependencies: [cmocka, maths],
    ), env: test_environment, timeout: 280)
  endforeach
endif

test('guest', executable('test_guest', 'test_guest.c',
  dependencies: [cases_dep, cmocka, dependency('threads'), dependency('openblas')]),
  env: test_environment + {'OPENBLAS_NUM_THREADS': '2'}, timeout: 280)

test('downstream', find_program('downstream/run.sh'),
  args: '-Drflow:cubature=' + (cubature.found() ? 'enabled' : 'disabled'),
  env: {'OPENBLAS_NUM_THREADS': '1'}, suite: 'downstream', priority: 1, timeout: 280)

foreach name : [
  'outline_file',
  'stored_solution',
]
  test('corpus_' + name,
    executable('replay_' + name, 'fuzz/replay.c', 'fuzz' / name + '.c', dependencies: cases_dep),
    args: meson.current_source_dir() / 'fuzz' / name)
endforeach
