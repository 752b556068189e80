sources += files(
  'constant_elements.c',
  'galerkin/families.c',
  'galerkin/flow.c',
  'galerkin/omega.c',
  'galerkin/products.c',
  'galerkin/ring.c',
  'galerkin/solve.c',
  'galerkin/structure.c',
  'superpose.c',
)
