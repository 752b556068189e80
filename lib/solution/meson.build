sources += files(
  'fields.c',
  'flux.c',
  'loads.c',
  'paths.c',
  'separation.c',
  'solution.c',
  'traction.c',
  'vortices.c',
)
