/* rf_solution_deserialize. An input is a byte that picks the problem, and then a stored solution
 * without its hash. The hash is added here, or no mutation would get past it. */
#include <math.h>
#include <string.h>

#include "cases.h"
#include "fuzz.h"

enum { WORD = 8 };

static void pose_by_number(scene *s, int number)
{
    if (number == 0)
        pose_poiseuille(s);
    else if (number == 1)
        pose_couette(s);
    else if (number == 2)
        pose_strip_disc(s, 2);
    else if (number == 3)
        pose_plane(s, circle(s, 0, 0, 1), RF_EQUATION_OSEEN, 1);
    else
        pose_stirred(s);
}

static void append_hash(unsigned char *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ bytes[i]) * UINT64_C(0x100000001B3);
    for (int k = 0; k < WORD; k++)
        bytes[size + k] = (unsigned char)(hash >> 8 * k);
}

static void use(const rf_solution *solution)
{
    const double x = 1.2, y = 0.6;
    double speed, force_x, force_y, torque;
    size_t size;
    PROMISE(rf_solution_error_estimate(solution) >= 0);
    PROMISE(rf_solution_evaluate(solution, RF_FIELD_SPEED, 1, &x, &y, &speed) == RF_OK);
    PROMISE(rf_solution_serialize(solution, 0, NULL, &size) == RF_OK);
    if (rf_solution_body(solution, 0, &force_x, &force_y, &torque, NULL) == RF_OK)
        PROMISE(!isnan(force_x) && !isnan(force_y) && !isnan(torque));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size--)
        return 0;
    scene *s = scene_new();
    pose_by_number(s, data[0] % 5);
    unsigned char *bytes = malloc(size + WORD);
    PROMISE(bytes);
    append_hash(memcpy(bytes, data + 1, size), size);
    rf_solution *solution;
    if (rf_solution_deserialize(s->problem, size + WORD, bytes, &solution) == RF_OK)
        use(solution);
    else
        PROMISE(!solution && *rf_context_message(s->context));
    rf_solution_release(solution);
    free(bytes);
    scene_free(s);
    return 0;
}
