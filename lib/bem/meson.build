sources += files(
  'channel.c',
  'constant_flow.c',
  'constant_system.c',
  'engine.c',
  'exchange.c',
  'first_mesh.c',
  'layer.c',
  'mesh.c',
  'panel.c',
  'plan.c',
  'reflection.c',
  'residual.c',
  'rule.c',
  'segments.c',
  'strip.c',
  'system.c',
)
simd_sources += files(
  'kernels_simd.c',
  'modes_simd.c',
  'strip_simd.c',
)
