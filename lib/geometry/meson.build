sources += files(
  'boundary.c',
  'bounds.c',
  'contour.c',
  'crossings.c',
  'curve.c',
  'evaluate.c',
  'implicit.c',
  'loops.c',
  'measure.c',
  'node.c',
  'operations.c',
  'polygon.c',
  'primitives.c',
  'region.c',
  'selection.c',
  'tape.c',
)
simd_sources += files(
  'taylor_simd.c',
)
