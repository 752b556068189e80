sources += files(
  'csv.c',
  'file.c',
  'outline_reader.c',
  'outline_reader_text.c',
  'storage.c',
  'storage_layer.c',
  'storage_reader.c',
  'streamlines.c',
  'svg.c',
  'table.c',
  'triangles.c',
  'vtk.c',
)
