foreach name : [
  'from_c',
  'engines',
]
  executable(name, name + '.c', dependencies: cases_dep)
endforeach
