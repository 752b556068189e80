/* Names the formats that people take for a table of points, and says what to do with each. */
#include "io/outline_reader_text.h"

#include <string.h>
#include <strings.h>

static const char LAYOUT[] = "read it with rflow.read_layout, in Python",
                  IMAGE[] = "trace it with Shape.from_image, or rf_geometry_from_image in C",
                  EXPORT[] = "save it as DXF or SVG, and read that with rflow.read_layout",
                  SECTION[] = "save a section of it as DXF, and read that with rflow.read_layout",
                  SAVE[] = "save the points as CSV", UNPACK[] = "unpack it first",
                  LOAD[] = "load it yourself, and make the outline from its points";

typedef struct {
    const char *name, *advice;
    const char *suffixes; /* each between dots */
    /* What the file starts with, in which '*' is any byte and '~' is zero. */
    const char *magic;
    /* What its text holds besides. A title may start with anything, so a format without this must
     * be binary. */
    const char *words;
} format;

static const format FORMATS[] = {
    {"a DXF drawing", LAYOUT, ".dxf.", "AutoCAD Binary DXF"},
    {"a DXF drawing", LAYOUT, "", "", "0\nSECTION\n"},
    {"an SVG drawing", LAYOUT, ".svg.", "<", "<svg"},
    {"a GDSII layout", LAYOUT, ".gds.gds2.gdsii.", "~\x06~\x02"},
    {"an OASIS layout", "save it as GDSII, and read that with rflow.read_layout", ".oas.",
     "%SEMI-OASIS"},
    {"a DWG drawing", EXPORT, ".dwg.", "AC10"},
    {"a PDF document", EXPORT, ".pdf.", "%PDF-", " obj"},
    {"a PostScript drawing", EXPORT, ".eps.ps.ai.", "%!PS", "\n"},
    {"a Gerber plot", EXPORT, ".gbr.", "", "\n%FSLA"},
    {"a PNG image", IMAGE, ".png.", "\x89PNG"},
    {"a JPEG image", IMAGE, ".jpg.jpeg.", "\xff\xd8\xff"},
    {"a GIF image", IMAGE, ".gif.", "GIF8"},
    {"a TIFF image", IMAGE, ".tif.tiff.", "II*~"},
    {"a TIFF image", IMAGE, "", "MM~*"},
    {"a BMP image", IMAGE, ".bmp.", "BM****~~~~"},
    {"a WebP image", IMAGE, ".webp.", "RIFF****WEBP"},
    {"an STL model", SECTION, ".stl.", "solid", "facet normal"},
    {"a STEP model", SECTION, ".step.stp.", "ISO-10303-21", "HEADER;"},
    {"an IGES model", SECTION, ".iges.igs.", "", "S      1\n"},
    {"a PLY model", SECTION, ".ply.", "ply", "end_header"},
    {"a Wavefront OBJ model", SECTION, ".obj."},
    {"a Gmsh mesh", SAVE, ".msh.", "$MeshFormat", "$EndMeshFormat"},
    {"a VTK file", SAVE, ".vtk.vtu.vtp.", "# vtk DataFile", "DATASET"},
    {"an Excel workbook", SAVE, ".xlsx.xls.", "PK\x03\x04", "xl/work"},
    {"an OpenDocument spreadsheet", SAVE, ".ods.", "PK\x03\x04", "opendocument.spreadsheet"},
    {"a Word document", SAVE, ".docx.", "PK\x03\x04", "word/document"},
    {"an old Excel or Office file", SAVE, "", "\xd0\xcf\x11\xe0"},
    {"a rich-text document", "save it as plain text", ".rtf.", "{\\rtf", "}"},
    {"a web page", "download the file that it shows or links to", ".html.htm.", "<", "<html"},
    {"an XML document", LOAD, ".xml.", "<?xml", ">"},
    {"a zip archive", UNPACK, ".zip.", "PK\x03\x04"},
    {"a gzip archive", UNPACK, ".gz.", "\x1f\x8b"},
    {"an xz archive", UNPACK, ".xz.", "\3757zXZ"},
    {"a bzip2 archive", UNPACK, ".bz2.", "BZh*1AY&SY"},
    {"a 7z archive", UNPACK, ".7z.", "7z\xbc\xaf"},
    {"a NumPy array", LOAD, ".npy.", "\x93NUMPY"},
    {"a MATLAB file", LOAD, ".mat.", "MATLAB *.* MAT-file"},
    {"an HDF5 file", LOAD, ".h5.hdf5.", "\x89HDF"},
    {"a Parquet file", LOAD, ".parquet.", "PAR1"},
    {"JSON", LOAD, ".json.geojson."},
};

enum { FORMAT_COUNT = sizeof FORMATS / sizeof *FORMATS };

/* A binary STL file has a title, the number of its triangles, and so many bytes for each. */
enum { STL_TITLE = 80, STL_HEAD = 84, STL_TRIANGLE = 50 };

/* An eighth of random bytes are control characters. In text there are none but these few. */
enum { BYTES_A_CONTROL = 50 };

static size_t count_controls(const rfi_text *file, bool with_zeros)
{
    size_t count = 0;
    for (const unsigned char *b = file->bytes; b < file->bytes + file->size; b++)
        count += *b ? *b < ' ' && !strchr("\t\n\r\f\x1a", *b) : with_zeros;
    return count;
}

static bool starts_with(const rfi_text *file, const char *magic)
{
    for (size_t i = 0; magic[i]; i++)
        if (i >= file->size ||
            (magic[i] != '*' && file->bytes[i] != (magic[i] == '~' ? 0 : (unsigned char)magic[i])))
            return false;
    return true;
}

static const char *after_blanks(const char *text)
{
    return text + strspn(text, " \t\n");
}

static bool is_in(const rfi_text *file, const format *kind)
{
    if (!kind->magic)
        return false;
    if (!kind->words)
        return starts_with(file, kind->magic) && count_controls(file, true);
    return (starts_with(file, kind->magic) ||
            !strncmp(after_blanks(file->text), kind->magic, strlen(kind->magic))) &&
           strstr(file->text, kind->words);
}

static bool is_binary_stl(const rfi_text *file)
{
    size_t triangles = 0;
    for (size_t k = STL_HEAD; k > STL_TITLE && file->size > STL_HEAD; k--)
        triangles = triangles << 8 | file->bytes[k - 1];
    return triangles && file->size == STL_HEAD + STL_TRIANGLE * triangles;
}

/* Brackets round it all, but not round plain rows of numbers as MATLAB has them. */
static bool is_json(const rfi_text *file)
{
    const char *first = after_blanks(file->text), *last = first + strlen(first);
    while (last > first && (unsigned char)*last <= ' ')
        last--;
    return ((*first == '{' && *last == '}') || (*first == '[' && *last == ']')) &&
           (strchr("\"[{", *after_blanks(first + 1)) || strchr(first, '\n') > last);
}

static const format *with_suffix(const char *path)
{
    const char *suffix = strrchr(path, '.');
    const size_t length = suffix ? strlen(suffix) : 0;
    for (const format *kind = FORMATS; suffix && kind < FORMATS + FORMAT_COUNT; kind++)
        for (const char *c = kind->suffixes; *c; c++)
            if (!strncasecmp(c, suffix, length) && c[length] == '.')
                return kind;
    return NULL;
}

static rf_status refuse_as(rf_context *context, const rfi_text *file, const char *verb,
                           const format *kind)
{
    return kind ? RFI_FAIL(context, RF_ERROR_FILE, "%.200s %s %s, not a table of points; %s",
                           file->path, verb, kind->name, kind->advice)
                : RF_OK;
}

rf_status rfi_refuse_other_format(rf_context *context, const rfi_text *file)
{
    for (const format *kind = FORMATS; kind < FORMATS + FORMAT_COUNT; kind++)
        if (is_in(file, kind))
            return refuse_as(context, file, "is", kind);
    return refuse_as(context, file, "is",
                     is_binary_stl(file) ? with_suffix(".stl")
                     : is_json(file)     ? with_suffix(".json")
                                         : NULL);
}

rf_status rfi_refuse_likely_format(rf_context *context, const rfi_text *file)
{
    static const format binary = {"a binary file", SAVE};
    RFI_TRY(refuse_as(context, file, "seems to be", with_suffix(file->path)));
    /* Zeros fill UTF-16, which also has controls among the bytes of other scripts than Latin. */
    const bool wide = starts_with(file, "\xff\xfe") || starts_with(file, "\xfe\xff");
    return refuse_as(context, file, "seems to be",
                     !wide && count_controls(file, false) * BYTES_A_CONTROL > file->size ? &binary
                                                                                         : NULL);
}
