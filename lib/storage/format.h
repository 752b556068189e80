/* A spline solution as bytes: a list of little-endian doubles, and a hash of them.
 *
 * The grid itself is stored, so no change in how grids are refined touches a stored solution. What
 * the coefficients mean does depend on the structure and the numbering of the splines. So values of
 * the flow at some points are stored too, and a solution that does not give them again is refused.
 * The format's number must go up whenever the order of the words changes. */
#ifndef RFI_STORAGE_H
#define RFI_STORAGE_H

#include <rflow/output.h>

#include "spline/solution.h"
#include "storage/layer.h"

/* Format 1 has one degree for the whole grid, and lacks the last word of each split. */
enum { FORMAT = 2, WORD = 8, PROBES = 64, PROBE_WORDS = 4, LOAD_WORDS = 3 };

/* The degrees are those of the two halves, as the digits of one number; 0 for one that is cut
 * again. */
enum { SPLIT_NODE, SPLIT_AXIS, SPLIT_AT, SPLIT_DEGREES, SPLIT_WORDS };

static inline size_t split_words(double format)
{
    return format == 1 ? SPLIT_DEGREES : SPLIT_WORDS;
}

/* The words of the head. The splits, coefficients, loads and probes follow in that order. */
enum {
    HEAD_FORMAT,
    HEAD_DEGREE,
    HEAD_USER_AXES,
    HEAD_UPSTREAM,
    HEAD_DOWNSTREAM,
    HEAD_QUADRATURE,
    HEAD_GOAL,
    HEAD_ESTIMATE,
    HEAD_VISCOSITY,
    HEAD_INERTIA,
    HEAD_X0,
    HEAD_Y0,
    HEAD_X1,
    HEAD_Y1,
    HEAD_SPLITS,
    HEAD_UNKNOWNS,
    HEAD_BODIES,
    HEAD_WORDS
};

/* Fowler, Noll and Vo's hash 1a. */
static inline uint64_t hash(size_t size, const unsigned char *bytes)
{
    uint64_t value = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        value = (value ^ bytes[i]) * UINT64_C(0x100000001B3);
    return value;
}

static inline void put_word(unsigned char *bytes, uint64_t bits)
{
    for (int k = 0; k < WORD; k++)
        bytes[k] = (unsigned char)(bits >> 8 * k);
}

static inline uint64_t get_word(const unsigned char *bytes)
{
    uint64_t bits = 0;
    for (int k = 0; k < WORD; k++)
        bits |= (uint64_t)bytes[k] << 8 * k;
    return bits;
}

static inline bool is_index(double word, double count)
{
    return word >= 0 && word < count && word == floor(word);
}

static inline rf_status require_intact(rf_context *context, bool intact)
{
    RFI_CHECK(context, intact, RF_ERROR_FILE,
              "the bytes are damaged or cut short; pass all that rf_solution_serialize wrote");
    return RF_OK;
}

static inline rf_status require_match(rf_context *context, bool matches)
{
    RFI_CHECK(context, matches, RF_ERROR_PROBLEM,
              "the stored solution belongs to another problem, or to a release that discretised "
              "it differently; solve the problem again");
    return RF_OK;
}

typedef struct {
    double *head, *splits, *coefficients, *loads, *probes;
} record;

static inline size_t word_count(double format, size_t splits, size_t unknowns, size_t bodies)
{
    return HEAD_WORDS + split_words(format) * splits + unknowns + LOAD_WORDS * bodies +
           (size_t)PROBE_WORDS * PROBES;
}

static inline record lay_out(double *head)
{
    record parts = {head, head + HEAD_WORDS};
    parts.coefficients = parts.splits + split_words(head[HEAD_FORMAT]) * (size_t)head[HEAD_SPLITS];
    parts.loads = parts.coefficients + (size_t)head[HEAD_UNKNOWNS];
    parts.probes = parts.loads + LOAD_WORDS * (size_t)head[HEAD_BODIES];
    return parts;
}

#endif
