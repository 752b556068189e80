sources += files(
  'far_field.c',
  'fields.c',
  'flux.c',
  'loads.c',
  'partial_load.c',
  'paths.c',
  'pressure.c',
  'separation.c',
  'solution.c',
  'spline.c',
  'traction.c',
  'vortices.c',
)
