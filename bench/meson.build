foreach name : [
  'from_c',
]
  executable(name, name + '.c', dependencies: cases_dep)
endforeach
