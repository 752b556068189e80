sources += files(
  'arena.c',
  'box_tree.c',
  'callback.c',
  'context.c',
  'gauss.c',
  'pages.c',
  'parallel.c',
  'roots.c',
  'series.c',
  'status.c',
)
