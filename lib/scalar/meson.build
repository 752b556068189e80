sources += files(
  'adaptive.c',
  'elements.c',
  'fields.c',
  'ritz.c',
  'structure.c',
  'thin.c',
)
