sources += files(
  'arena.c',
  'blocks.c',
  'box_tree.c',
  'callback.c',
  'context.c',
  'gauss.c',
  'parallel.c',
  'roots.c',
  'series.c',
  'status.c',
  'watch.c',
)
