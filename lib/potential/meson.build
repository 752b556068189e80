sources += files(
  'disc.c',
  'engine.c',
  'equations.c',
  'fields.c',
  'influence.c',
  'kutta.c',
  'loads.c',
  'panels.c',
  'rule.c',
)
