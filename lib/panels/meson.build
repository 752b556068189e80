sources += files(
  'dense.c',
)
