sources += files('engines.c', 'exchange.c', 'solve.c')
