sources += files(
  'probes.c',
  'run.c',
  'scales.c',
  'solver.c',
)
