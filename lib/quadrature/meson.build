sources += files(
  'integrate.c',
  'patch.c',
  'trapezoids.c',
)
