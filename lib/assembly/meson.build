sources += files(
  'assembler.c',
  'cell_rule.c',
  'coefficients.c',
  'element.c',
  'factors.c',
  'local_matrix.c',
  'sparse.c',
  'survey.c',
  'system.c',
  'tiles.c',
  'wall_rule.c',
)
simd_sources += files(
  'local_matrix_simd.c',
  'modes_simd.c',
  'tensor_matrix_simd.c',
  'tensor_simd.c',
)
