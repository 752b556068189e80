sources += files(
  'by_change.c',
  'driver.c',
  'forces.c',
  'goal.c',
  'probes.c',
  'readings.c',
  'run.c',
  'solver.c',
)
