sources += files('bytes.c', 'fingerprint.c', 'layer.c', 'migration.c', 'released.c', 'spline.c')
