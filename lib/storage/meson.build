sources += files(
  'layer.c',
  'reader.c',
  'writer.c',
)
