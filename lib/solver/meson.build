sources += files(
  'adaptive.c',
  'assembled.c',
  'continuation.c',
  'estimate.c',
  'newton.c',
  'refine.c',
  'run.c',
  'scales.c',
  'solver.c',
  'superpose.c',
)
