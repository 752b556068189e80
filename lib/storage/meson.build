sources += files(
  'bytes.c',
  'fingerprint.c',
  'former.c',
  'layer.c',
  'migration.c',
  'released.c',
  'spline.c',
)
