sources += files(
  'assembled.c',
  'continuation.c',
  'cost.c',
  'degrees.c',
  'engine.c',
  'estimate.c',
  'far_field.c',
  'newton.c',
  'opening.c',
  'partial_load.c',
  'pressure.c',
  'refine.c',
  'solution.c',
  'tails.c',
)
simd_sources += files(
  'tail_factors_simd.c',
)
