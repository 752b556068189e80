sources += files(
  'far_field.c',
  'fields.c',
  'loads.c',
  'partial_load.c',
  'pressure.c',
  'solution.c',
  'spline.c',
  'traction.c',
)
