sources += files(
  'assembled.c',
  'by_degrees.c',
  'by_tails.c',
  'continuation.c',
  'cost.c',
  'degrees.c',
  'estimate.c',
  'far_field.c',
  'levels.c',
  'newton.c',
  'opening.c',
  'partial_load.c',
  'pressure.c',
  'refine.c',
  'scalar.c',
  'solution.c',
  'tails.c',
  'thin.c',
)
simd_sources += files(
  'tail_factors_simd.c',
)
