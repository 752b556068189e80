sources += files('cubature.c', 'integrate.c', 'patch.c', 'pockets.c', 'trapezoids.c')
