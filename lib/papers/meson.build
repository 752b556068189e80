sources += files(
  'galerkin/families.c',
  'galerkin/flow.c',
  'galerkin/omega.c',
  'galerkin/products.c',
  'galerkin/ring.c',
  'galerkin/solve.c',
  'galerkin/structure.c',
  'kohr/flow.c',
  'kohr/green.c',
  'kohr/segments.c',
  'kohr/solve.c',
  'kohr/system.c',
  'superpose.c',
)
simd_sources += files('kohr/green_simd.c')
