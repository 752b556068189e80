sources += files('cover.c', 'dense.c', 'panel.c', 'rule.c')
simd_sources += files('rule_simd.c')
