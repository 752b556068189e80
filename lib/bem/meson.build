sources += files(
  'channel.c',
  'engine.c',
  'first_mesh.c',
  'layer.c',
  'mesh.c',
  'plan.c',
  'reflection.c',
  'residual.c',
  'samples.c',
  'system.c',
)
simd_sources += files('kernels_simd.c', 'modes_simd.c')
