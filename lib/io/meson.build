sources += files(
  'csv.c',
  'file.c',
  'storage.c',
  'streamlines.c',
  'svg.c',
  'table.c',
  'triangles.c',
  'vtk.c',
)
