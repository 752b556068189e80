program_args = ['-D_XOPEN_SOURCE=700']
maths = cc.find_library('m', required: false)
cases_dep = declare_dependency(
  link_with: static_library('cases', 'support/cases.c', c_args: program_args,
    include_directories: public_include),
  include_directories: 'support',
  compile_args: program_args,
  dependencies: [rflow_dep, maths],
)

cmocka = dependency('cmocka')
foreach name : [
  'potential',
  'scalar',
  'shapes',
  'geometry',
]
  test(name, executable('test_' + name, 'test_' + name + '.c',
    dependencies: [cases_dep, cmocka, dependency('threads')]), timeout: 280)
endforeach

if cubature.found()
  test('galerkin', executable('test_galerkin', 'test_galerkin.c', dependencies: [cases_dep, cmocka]),
    timeout: 280)
endif
