sources += files(
  'assembler.c',
  'element.c',
  'sparse.c',
  'system.c',
)
simd_sources += files(
  'tensor_simd.c',
  'weak_form_simd.c',
)
