sources += files(
  'csv.c',
  'file.c',
  'outline_reader.c',
  'outline_reader_text.c',
  'streamlines.c',
  'svg.c',
  'table.c',
  'triangles.c',
  'vtk.c',
)
