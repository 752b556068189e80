sources += files('driver.c', 'forces.c', 'goal.c', 'probes.c', 'run.c', 'solver.c')
