/* A picture of the streamlines. Everything is written in pixels, whatever the user's units. */
#include <rflow/output.h>

#include "io/file.h"
#include "io/streamlines.h"

enum { MAX_WIDTH = 1400, MAX_HEIGHT = 800, MARGIN = 16, TITLE_HEIGHT = 32 };

/* The spacing of the grid that lines are traced on, how far a line may stray when points are
 * dropped, and the length of an arrow's head. */
static const double GRID_PIXELS = 1.5, STRAY_PIXELS = 0.05, ARROW_PIXELS = 4;

/* A circle gets 512 chords, and a line gets an arrow if it is so many heads long. An arrow takes
 * its direction from ARROW_POINTS points back, about a head's length. */
enum { WALL_FINENESS = 8, LEAST_ARROWED = 25, ARROW_POINTS = 3 };

static const char FLUID[] = "#f3f8fc", SOLID[] = "#c5cad1", WALL[] = "#1f2933", EVEN[] = "#3577b5",
                  DIVIDING[] = "#b3362b", EDDY[] = "#d9822b";

typedef struct {
    const rf_solution *solution;
    const char *title;
} request;

typedef struct {
    FILE *file;
    const rfi_domain *domain;
    box2 view;
    double scale; /* pixels to a length */
} canvas;

static vec2 pixel(const canvas *page, vec2 point)
{
    return vec_scale(page->scale, (vec2){point.x - page->view.low.x, page->view.high.y - point.y});
}

static void put_point(const canvas *page, char command, vec2 at)
{
    (void)fprintf(page->file, "%c%.2f %.2f", command, at.x, at.y);
}

static void put_wall(const canvas *page, int wall, bool continues)
{
    const rfi_curve *curve = &page->domain->arcs[wall].curve;
    const int steps = rfi_curve_chords(curve, WALL_FINENESS);
    for (int k = continues; k <= steps; k++) {
        const vec2 point = rfi_curve_point_at(curve, (double)k / steps);
        put_point(page, k ? 'L' : 'M', pixel(page, rfi_to_user(page->domain, point)));
    }
}

static void fill_loop(const canvas *page, const rfi_loop *loop, const char *colour)
{
    (void)fprintf(page->file, "<path fill=\"%s\" d=\"", colour);
    for (int k = 0; k < loop->count; k++)
        put_wall(page, loop->first + k, k > 0);
    (void)fputs("Z\"/>\n", page->file);
}

static void draw_walls(const canvas *page)
{
    (void)fprintf(page->file, "<g class=\"walls\" stroke=\"%s\" stroke-width=\"1.6\">\n", WALL);
    for (int i = 0; i < page->domain->wall_count; i++) {
        const rfi_wall *wall = &page->domain->walls[i];
        if (wall->far)
            continue;
        const bool open = wall->trace->order == 0 || wall->trace->kind == RFI_DATA_PARABOLIC;
        (void)fprintf(page->file, "<path%s d=\"",
                      open ? " stroke-width=\"0.8\" stroke-dasharray=\"4 4\"" : "");
        put_wall(page, i, false);
        (void)fputs("\"/>\n", page->file);
    }
    (void)fputs("</g>\n", page->file);
}

/* Whether the points between two of a line stay within STRAY_PIXELS of their chord. */
static bool is_straight(const canvas *page, const vec2 *points, size_t first, size_t last)
{
    const vec2 chord = vec_sub(points[last], points[first]);
    const double allowed = STRAY_PIXELS / page->scale * vec_length(chord);
    for (size_t i = first + 1; i < last; i++)
        if (fabs(vec_cross(chord, vec_sub(points[i], points[first]))) >= allowed)
            return false;
    return true;
}

static void put_arrow(const canvas *page, const rfi_polyline *line)
{
    const vec2 *middle = &line->points.items[line->points.count / 2];
    const vec2 tip = pixel(page, *middle),
               behind = vec_sub(pixel(page, middle[-ARROW_POINTS]), tip);
    const vec2 back = vec_scale(ARROW_PIXELS, vec_unit(behind));
    if (!isfinite(back.x + back.y))
        return;
    put_point(page, 'M', vec_along(vec_add(tip, back), 0.5, vec_left(back)));
    put_point(page, 'L', tip);
    put_point(page, 'L', vec_along(vec_add(tip, back), -0.5, vec_left(back)));
}

static void draw_line(const canvas *page, const rfi_polyline *line, bool arrow)
{
    const vec2 *points = line->points.items;
    const size_t count = line->points.count;
    (void)fputs("<path d=\"", page->file);
    put_point(page, 'M', pixel(page, points[0]));
    for (size_t kept = 0, i = 1; i < count; i++) {
        if (i + 1 < count && is_straight(page, points, kept, i + 1))
            continue;
        put_point(page, 'L', pixel(page, points[i]));
        kept = i;
    }
    if (line->closed)
        (void)fputc('Z', page->file);
    if (arrow && (double)count * GRID_PIXELS > LEAST_ARROWED * ARROW_PIXELS)
        put_arrow(page, line);
    (void)fputs("\"/>\n", page->file);
}

static void draw_lines(const canvas *page, const rfi_polylines *lines, const char *name,
                       const char *colour, bool arrows)
{
    (void)fprintf(page->file, "<g class=\"%s\" stroke=\"%s\">\n", name, colour);
    for (size_t i = 0; i < lines->count; i++)
        draw_line(page, &lines->items[i], arrows);
    (void)fputs("</g>\n", page->file);
}

static void begin_page(const canvas *page, const char *title)
{
    const vec2 size = vec_scale(page->scale, box_size(page->view));
    const int top = MARGIN + (title ? TITLE_HEIGHT : 0);
    const int width = (int)lround(size.x) + 2 * MARGIN, height = (int)lround(size.y) + top + MARGIN;
    (void)fprintf(
        page->file,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
        "viewBox=\"0 0 %d %d\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
        width, height, width, height);
    if (title) {
        (void)fprintf(page->file,
                      "<text x=\"%d\" y=\"%d\" font-family=\"sans-serif\" font-size=\"18\" "
                      "fill=\"%s\">",
                      MARGIN, TITLE_HEIGHT, WALL);
        rfi_file_put_xml_text(page->file, title);
        (void)fputs("</text>\n", page->file);
    }
    (void)fprintf(page->file,
                  "<clipPath id=\"view\"><rect x=\"-1\" y=\"-1\" width=\"%.2f\" height=\"%.2f\"/>"
                  "</clipPath>\n<g transform=\"translate(%d %d)\" clip-path=\"url(#view)\" "
                  "fill=\"none\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n",
                  size.x + 2, size.y + 2, MARGIN, top);
    if (page->domain->layout->extent == RFI_PLANE)
        (void)fprintf(page->file, "<rect width=\"%.2f\" height=\"%.2f\" fill=\"%s\"/>\n", size.x,
                      size.y, FLUID);
    else
        fill_loop(page, page->domain->loops, FLUID);
}

static rf_status write_picture(rfi_arena *scratch, const void *job, FILE *file)
{
    const request *wanted = job;
    canvas page = {.file = file, .domain = wanted->solution->domain};
    page.view = rfi_solution_extent(page.domain);
    page.scale = lesser(MAX_WIDTH / box_size(page.view).x, MAX_HEIGHT / box_size(page.view).y);
    rfi_streamlines lines;
    RFI_TRY(rfi_streamlines_trace(scratch, wanted->solution, page.view, GRID_PIXELS / page.scale,
                                  &lines));
    begin_page(&page, wanted->title);
    draw_lines(&page, &lines.even, "streamlines", EVEN,
               page.domain->equation != RF_EQUATION_POISSON);
    draw_lines(&page, &lines.eddies, "eddies", EDDY, true);
    draw_lines(&page, &lines.dividing, "dividing", DIVIDING, false);
    for (int body = 0; body < page.domain->body_count; body++)
        fill_loop(&page, &page.domain->loops[body + 1], SOLID);
    draw_walls(&page);
    (void)fputs("</g>\n</svg>\n", file);
    return RF_OK;
}

rf_status rf_solution_write_svg(const rf_solution *solution, const char *path, const char *title)
{
    RFI_CONTEXT_OF(solution, context);
    return rfi_file_write(context, path, write_picture, &(request){solution, title});
}
