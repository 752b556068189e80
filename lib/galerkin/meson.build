sources += files(
  'families.c',
  'flow.c',
  'omega.c',
  'products.c',
  'ring.c',
  'solve.c',
  'structure.c',
)
