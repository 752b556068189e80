# A folder uses only those before it.
sources = []
simd_sources = []
foreach folder : ['core', 'algebra', 'geometry', 'drawing', 'quadrature', 'problem', 'forms',
                  'solution', 'adapt', 'basis', 'assembly', 'spline', 'panels', 'bem', 'potential',
                  'fd', 'papers', 'dispatch', 'storage', 'io']
  subdir(folder)
endforeach

cubature = cc.find_library('cubature', has_headers: ['cubature.h'], required: get_option('cubature'))
dependencies = [
  dependency('openblas'), dependency('lapacke'), dependency('threads'),
  cc.find_library('m', required: false), cubature,
]
private_include = [public_include, include_directories('.')]
library_args = [
  '-D_XOPEN_SOURCE=700', '-DRFI_VERSION="@0@"'.format(meson.project_version()),
  '-fno-math-errno', '-Wshadow', '-Wno-missing-field-initializers',
] + (cubature.found() ? ['-DRFI_HAVE_CUBATURE'] : [])
if get_option('b_sanitize') != 'none'
  library_args += ['-DRFI_EXACT_BLOCKS', '-DRFI_SANITIZED']
endif

# The kernels are compiled once for each instruction set, and chosen at run time.
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-DRFI_TARGET_AVX2', '-mavx2', '-mfma'],
    'avx512': ['-DRFI_TARGET_AVX512', '-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma',
               '-mprefer-vector-width=512'],
  }
  if get_option('emulate_avx512')
    library_args += ['-DRFI_EMULATE_AVX512']
    instruction_sets += {'avx512': ['-DRFI_TARGET_AVX512', '-Wno-psabi']}
  endif
endif
kernels = []
foreach name, flags : instruction_sets
  kernels += static_library('rflow_' + name, simd_sources,
    c_args: library_args + flags + ['-ffp-contract=fast'],
    include_directories: private_include,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ).extract_all_objects(recursive: false)
endforeach

version_script = meson.current_source_dir() / 'rflow.map'
rflow_library = library('rflow', sources,
  objects: kernels,
  c_args: library_args,
  include_directories: private_include,
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + version_script),
  link_depends: version_script,
  version: meson.project_version(),
  soversion: 0,
  install: not get_option('python'),
)
