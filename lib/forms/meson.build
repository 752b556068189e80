sources += files('form.c')
simd_sources += files('flow_simd.c', 'poisson_simd.c', 'pressure_simd.c')
