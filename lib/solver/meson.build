sources += files(
  'adaptive.c',
  'assembled.c',
  'constant_elements.c',
  'continuation.c',
  'costs.c',
  'degrees.c',
  'elements.c',
  'engines.c',
  'estimate.c',
  'newton.c',
  'probes.c',
  'opening.c',
  'refine.c',
  'run.c',
  'scales.c',
  'solver.c',
  'superpose.c',
  'tails.c',
)
simd_sources += files(
  'tail_factors_simd.c',
)
