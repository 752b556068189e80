sources += files(
  'assembler.c',
  'element.c',
  'local_matrix.c',
  'sparse.c',
  'system.c',
)
simd_sources += files(
  'local_matrix_simd.c',
  'tensor_matrix_simd.c',
  'tensor_simd.c',
  'weak_form_simd.c',
)
