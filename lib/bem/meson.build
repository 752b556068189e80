sources += files(
  'channel.c',
  'dense.c',
  'layer.c',
  'mesh.c',
  'panel.c',
  'residual.c',
  'rule.c',
  'system.c',
)
simd_sources += files('kernels_simd.c')
