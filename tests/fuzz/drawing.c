/* The chainer and all that follows it. An input is the moves of a pen on a coarse grid, so that
 * segments often meet, repeat and overlap; a few bits of each coordinate open small gaps. */
#include "cases.h"
#include "fuzz.h"

enum { MOST_BYTES = 240, GRID = 8, MOST_WIDENINGS = 3 };

typedef struct {
    const uint8_t *at, *end;
    double x, y;   /* of the pen */
    int widenings; /* each may treble the segments, so there are few */
} script;

static int next_byte(script *in)
{
    return in->at < in->end ? *in->at++ : 0;
}

static double coordinate(script *in)
{
    static const double gaps[] = {0, 0, 0, 0, 1e-13, -1e-9, 1e-6, -1e-3};
    const int byte = next_byte(in);
    return byte % GRID + gaps[byte / 32];
}

static rf_status move(script *in, rf_drawing *drawing, int kind, double x, double y)
{
    const int option = kind / 16;
    const double lean = (option - 8) / 4.0;
    switch (kind % 16) {
    case 0:
    case 1:
    case 2:
        return rf_drawing_move_to(drawing, x, y);
    case 3:
        return rf_drawing_arc_to(drawing, x, y, (x + in->x) / 2 - lean * (y - in->y),
                                 (y + in->y) / 2 + lean * (x - in->x), option % 2);
    case 4:
        return rf_drawing_arc_to(drawing, in->x, in->y, x, y, option % 2);
    case 5: {
        double xs[3] = {0, 0, x}, ys[3] = {0, 0, y};
        for (int k = 0; k < 2; k++) {
            xs[k] = coordinate(in);
            ys[k] = coordinate(in);
        }
        return rf_drawing_curve_to(drawing, 3, xs, ys, NULL);
    }
    case 6:
        return rf_drawing_close(drawing);
    case 7:
        return option < 14 || in->widenings++ >= MOST_WIDENINGS
                   ? rf_drawing_begin(drawing, (rf_fill)(option % 3), option == 13)
                   : rf_drawing_widen(drawing, 0.5, (rf_cap)((int)x % 3), RF_JOIN_ROUND);
    default:
        return rf_drawing_line_to(drawing, x, y);
    }
}

/* Whatever the loops are, a shape and its complement share out any box. */
static void use(scene *s, const rf_geometry *shape)
{
    const rf_geometry *box = rectangle(s, 0.37, -0.21, 5.13, 4.59);
    double area, inside, beside;
    PROMISE(rf_geometry_area(shape, &area) == RF_OK);
    PROMISE(area > 0 && isfinite(area));
    if (rf_geometry_area(both(s, box, shape), &inside) == RF_OK &&
        rf_geometry_area(without(s, box, shape), &beside) == RF_OK)
        PROMISE(inside <= area + 1e-6 && fabs(inside + beside - 4.76 * 4.8) < 1e-6);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    script in = {data, data + (size < MOST_BYTES ? size : MOST_BYTES), 0, 0, 0};
    scene *s = scene_new();
    rf_drawing *drawing;
    rf_geometry *shape;
    PROMISE(rf_drawing_create(s->context, &drawing) == RF_OK);
    while (in.at < in.end) {
        const int kind = next_byte(&in);
        const double x = coordinate(&in), y = coordinate(&in);
        if (move(&in, drawing, kind, x, y) == RF_OK && kind % 16 != 4) {
            in.x = x;
            in.y = y;
        }
    }
    if (rf_geometry_from_drawing(drawing, 0, &shape) == RF_OK)
        use(s, shape);
    else
        PROMISE(!shape && *rf_context_message(s->context));
    rf_geometry_release(shape);
    rf_drawing_release(drawing);
    scene_free(s);
    return 0;
}
