sources += files(
  'domain.c',
  'frame.c',
  'layout.c',
  'problem.c',
  'stream.c',
  'walls.c',
)
