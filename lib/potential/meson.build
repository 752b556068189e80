sources += files('disc.c', 'engine.c', 'equations.c', 'fields.c', 'kutta.c', 'loads.c', 'mesh.c')
simd_sources += files('kernels_simd.c')
