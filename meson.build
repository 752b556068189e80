project('rflow', 'c',
  version: '0.3.0',
  license: 'MIT',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'default_library=both'],
)

cc = meson.get_compiler('c')
public_include = include_directories('include')

subdir('lib')
if get_option('python')
  subdir('python')
else
  subdir('include')
  subdir('pkgconfig')
endif

rflow_dep = declare_dependency(link_with: rflow_library, include_directories: public_include)
meson.override_dependency('rflow', rflow_dep)

if get_option('development')
  subdir('tests')
  subdir('examples')
  subdir('bench')
endif
