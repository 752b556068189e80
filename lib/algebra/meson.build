sources += files(
  'frontal.c',
  'frontal_plan.c',
  'product.c',
)
simd_sources += files(
  'dense_simd.c',
)
