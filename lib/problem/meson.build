sources += files(
  'domain.c',
  'frame.c',
  'inviscid.c',
  'layout.c',
  'problem.c',
  'scalar.c',
  'source.c',
  'stream.c',
  'traces.c',
  'trailing_edge.c',
  'wall_data.c',
  'walls.c',
)
