foreach name : [
  'dfg',
]
  executable(name, name + '.c', dependencies: [rflow_dep, maths])
endforeach
