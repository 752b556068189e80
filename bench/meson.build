foreach name : [
  'from_c',
  'engines',
  'reliability',
]
  executable(name, name + '.c', dependencies: cases_dep)
endforeach
executable('measure', 'measure.c', dependencies: [cases_dep, dependency('openblas')])
executable('record', 'record.c', dependencies: [cases_dep, cmocka])
