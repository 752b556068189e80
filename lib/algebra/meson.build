sources += files('frontal.c', 'frontal_plan.c', 'frontal_solve.c', 'lu.c', 'merges.c')
simd_sources += files('front_simd.c', 'sweeps_simd.c', 'updates_simd.c', 'vectors_simd.c')
