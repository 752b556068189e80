foreach name : [
]
  executable(name, name + '.c', dependencies: cases_dep)
endforeach
