sources += files('cubature.c', 'integrate.c', 'patch.c', 'trapezoids.c')
