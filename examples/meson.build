foreach name : [
]
  executable(name, name + '.c', dependencies: [rflow_dep, maths])
endforeach
