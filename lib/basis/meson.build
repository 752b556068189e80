sources += files(
  'at_rest.c',
  'basis.c',
  'bearings.c',
  'bspline.c',
  'builders.c',
  'first_grid.c',
  'first_order.c',
  'grid.c',
  'hermite.c',
  'layers.c',
  'legendre.c',
  'streaks.c',
  'structure.c',
  'ties.c',
  'tube.c',
)
simd_sources += files('legendre_simd.c', 'structure_simd.c')
