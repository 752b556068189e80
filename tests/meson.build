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

# A locale with a decimal comma, for the tests of files. They skip if it cannot be made.
comma_locale = custom_target('comma_locale',
  output: 'de_DE',
  command: ['sh', '-c', 'localedef -i de_DE -f ISO-8859-1 "$0" || rm -rf "$0"', '@OUTPUT@'],
  build_by_default: true,
)

# The time goes in the library, so more optimisation of a test only slows its build.
quick_build = ['optimization=1']

# The longest tests start first.
priorities = {'reference': 3, 'allocation': 2, 'tolerance': 2, 'allocation_methods': 1, 'fd': 1,
              'outline': 1, 'unbounded': 1}

programs = {}
foreach name : [
  'assembled',
  'assembler',
  'bem',
  'callbacks',
  'constant_elements',
  'devices',
  'drawing',
  'eddies',
  'engines',
  'errors',
  'fd',
  'fields',
  'geometry',
  'goals',
  'invariance',
  'outline',
  'outline_files',
  'outline_sides',
  'outline_tables',
  'potential',
  'reference',
  'scalar',
  'shapes',
  'svg',
  'tolerance',
  'trailing_edges',
  'unbounded',
] + (cubature.found() ? ['galerkin'] : [])
  programs += {name: executable('test_' + name, 'test_' + name + '.c',
    dependencies: [cases_dep, cmocka, dependency('threads')], override_options: quick_build)}
endforeach

programs += {'stored': executable('test_stored', 'test_stored.c', 'stored/problems.c',
  c_args: '-DSTORED_FOLDER="@0@/stored/"'.format(meson.current_source_dir()),
  dependencies: [cases_dep, cmocka], override_options: quick_build)}
executable('write_stored', 'stored/write.c', 'stored/problems.c', dependencies: cases_dep,
  override_options: quick_build)

programs += {'blocks': executable('test_blocks', 'test_blocks.c', '../lib/core/blocks.c',
  include_directories: private_include,
  dependencies: [cases_dep, cmocka, dependency('threads')],
)}

if get_option('default_library') == 'both'
  foreach name : ['allocation', 'allocation_methods']
    programs += {name: executable('test_' + name,
      'test_' + name + '.c', 'support/cases.c', '../lib/core/arena.c',
      '../lib/core/blocks.c',
      c_args: program_args + '-DRFI_EXACT_BLOCKS',
      include_directories: [private_include, 'support'],
      link_with: rflow_library.get_static_lib(),
      link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=free',
      dependencies: [cmocka, maths],
      override_options: quick_build,
    )}
  endforeach

  # These call the library's private functions.
  foreach name : ['driver', 'forms', 'fronts', 'new_equation', 'nonlinear_form', 'traces']
    programs += {name: executable('test_' + name, 'test_' + name + '.c', 'support/cases.c',
      c_args: program_args + cc.get_supported_arguments('-Wno-missing-field-initializers'),
      include_directories: [private_include, 'support'],
      link_with: rflow_library.get_static_lib(),
      dependencies: [cmocka, maths],
      override_options: quick_build,
    )}
  endforeach

  test('downstream', find_program('downstream/run.sh'), args: meson.project_build_root(),
    depends: [rflow_library.get_shared_lib(), rflow_library.get_static_lib()],
    env: test_environment, suite: 'downstream', timeout: 280)
endif

foreach name, program : programs
  test(name, program, depends: comma_locale, env: test_environment,
    priority: priorities.get(name, 0), timeout: 280)
endforeach

test('guest', executable('test_guest', 'test_guest.c',
    dependencies: [cases_dep, cmocka, dependency('threads'), dependency('openblas')],
    override_options: quick_build),
  depends: comma_locale, env: test_environment + {'OPENBLAS_NUM_THREADS': '2'}, timeout: 280)

foreach name : [
  'drawing',
  'outline_file',
  'stored_solution',
]
  test('corpus_' + name,
    executable('replay_' + name, 'fuzz/replay.c', 'fuzz' / name + '.c', dependencies: cases_dep),
    args: meson.current_source_dir() / 'fuzz' / name)
endforeach
