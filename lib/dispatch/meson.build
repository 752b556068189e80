sources += files(
  'engines.c',
  'solve.c',
)
