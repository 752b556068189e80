sources += files(
  'file.c',
  'streamlines.c',
  'svg.c',
)
