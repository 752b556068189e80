/* A stored solution is a list of words, which are doubles; docs/storing.md has the formats.
 *
 * Its *record* is the words of its method: a grid or panels, and coefficients. To *replay* it is to
 * make the solution from those again. What coefficients mean depends on the release, so a replay is
 * checked; if it fails, the solution *migrates*: the problem is solved again, and the result must
 * agree with what the words say of the flow in terms that no release changes. */
#ifndef RFI_RECORD_H
#define RFI_RECORD_H

#include "solution/solution.h"

/* The first word. An envelope holds a fingerprint of the problem, the loads, the readings if it is
 * of the second kind, and then a record. The others are records, which releases up to 0.2.0 stored
 * bare. A new order of words needs a new number. A new meaning of coefficients does not, unless the
 * old one is to be replayed too, as for splines that span thin walls. */
enum {
    FORMAT_ONE_DEGREE = 1,
    FORMAT_SPLINE = 2,
    FORMAT_ENVELOPE = 3,
    FORMAT_PARTED_SPLINE = 4,
    FORMAT_GOALS_ENVELOPE = 5,
    FORMAT_LAYER = 101
};

enum { LOAD_WORDS = 3, PROBE_WORDS = 4, READING_WORDS = 5 };

typedef enum {
    RFI_REPLAY_FAILED, /* or nearly gives the stored flow, as a slightly different problem would */
    RFI_REPLAY_EXACT,
    RFI_REPLAY_IN_DOUBT /* only a solve can tell whose record it is */
} rfi_replay;

typedef struct {
    const double *words;
    size_t count;
    bool enveloped;
    const double *goals; /* the head of that part of an envelope, or NULL */
    /* The rest is filled in by the method's reader, and the handles are then the caller's. */
    rf_method method;
    double goal, estimate;
    size_t unknowns;
    const double *loads;  /* of each body, in local units; the envelope's if there is one */
    const double *probes; /* rows of x, y, u and v, in the user's units; NaN outside the fluid */
    size_t probe_count;
    rfi_domain *domain;
    rf_solution *solution;
    rfi_replay replay;
} rfi_record;

static inline bool is_index(double word, double count)
{
    return word >= 0 && word < count && word == floor(word);
}

/* The hash stops accidents only, so no word is trusted. Sums of these cannot overflow. */
static inline bool are_moderate(const double *words, const double *end)
{
    while (words < end && fabs(*words) <= 1e250)
        words++;
    return words == end;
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
              "the stored solution belongs to another problem; build the problem as it was, or "
              "solve this one");
    return RF_OK;
}

rf_status rfi_append_words(rfi_arena *arena, rfi_doubles *words, size_t count, const double *more);

#define RFI_APPEND(arena, words, ...) \
    RFI_TRY(rfi_append_words(arena, words, sizeof(double[]){__VA_ARGS__} / sizeof(double), \
                             (double[]){__VA_ARGS__}))

/* Each method appends its record to `words`, and reads and replays one. A reader refuses only what
 * is damaged, or is another problem's whatever release wrote it. */
rf_status rfi_spline_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words);
rf_status rfi_spline_read(rfi_arena *scratch, const rf_problem *problem, rfi_record *record);
rf_status rfi_layer_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words);
rf_status rfi_layer_read(rfi_arena *scratch, const rf_problem *problem, rfi_record *record);

/* Appends the solution's fingerprint; and refuses a stored one that is not the domain's. */
rf_status rfi_fingerprint_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words);
rf_status rfi_fingerprint_check(rfi_arena *scratch, const rfi_domain *domain, size_t count,
                                const double *words);

/* How far the record's solution is from what was stored, relative to the flow: the worst and the
 * upper quartile of the probes, and the worst of the loads. */
typedef struct {
    double worst_probe, most_probes, loads;
} rfi_deviation;

/* Gives the solution the stored loads, if there are any. */
void rfi_record_restore_loads(const rfi_record *record);

/* It restores the loads before it probes, as the far field in the plane is made from them. */
rf_status rfi_record_compare(rfi_arena *scratch, const rfi_record *record, rfi_deviation *found);

/* Whether the stored solution's own error accounts for the deviation. */
bool rfi_record_allows(const rfi_record *record, rfi_deviation found);

/* Puts a new solution of the problem in the record, or refuses. */
rf_status rfi_record_migrate(rfi_arena *scratch, const rf_problem *problem, rfi_record *record);

/* Solves within a budget of unknowns. An unmet tolerance is RF_OK. */
rf_status rfi_solve_within(const rf_problem *problem, rf_method method, rf_goal goal,
                           double tolerance, size_t unknowns, bool as_released,
                           rf_solution **solution);

/* A copy of the problem whose outlines have the curves of releases up to 0.2.0, or NULL if it would
 * not differ. The problem's pieces name the same parts of it. */
rf_status rfi_former_problem(const rf_problem *problem, rf_problem **former);

/* Whether the method still discretises as it did in the last release without envelopes. */
rf_status rfi_is_as_released(rf_context *context, rf_method method, bool *same);

#endif
