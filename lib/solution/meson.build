sources += files(
  'along.c',
  'bubble.c',
  'fields.c',
  'functional.c',
  'loads.c',
  'paths.c',
  'ports.c',
  'separation.c',
  'solution.c',
  'summands.c',
  'traction.c',
  'vortices.c',
)
