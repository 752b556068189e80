/* The solve to a tolerance, for every engine: solve a level, estimate its error, refine. The driver
 * owns the budgets, the stalls, the floor and the best level; an engine only discretises. */
#ifndef RFI_DRIVER_H
#define RFI_DRIVER_H

#include "adapt/goal.h"
#include "adapt/solver.h"

/* An engine puts this at the head of a struct of its own. */
typedef struct {
    rfi_run *run;
    double tolerance;
    rfi_arena arena; /* that lasts for the whole solve */
    rfi_domain *domain;
    rfi_goal goal; /* only its name is known until the engine has opened */
    double floor;  /* the error that no refinement removes: of rounding, data and far walls */
    rf_solution *last, *best;
    double own_error; /* of the last level, as the engine gave it */
    int stalls;       /* levels in a row that gained little on the best */
} rfi_adaptation;

typedef enum {
    RFI_LEVEL_PLAIN,
    RFI_LEVEL_UNCONFIRMED, /* another level must follow, even if this one is within the tolerance */
    RFI_LEVEL_EXHAUSTED,   /* no other level would be better */
    RFI_LEVEL_CHOSEN       /* the user asked for this one, whatever its error */
} rfi_verdict;

/* Its estimate is the sum of the two errors and the floor. */
typedef struct {
    rf_solution *solution; /* if set, it is taken, even with an RF_UNMET status */
    double error, iteration_error;
    rfi_verdict verdict;
} rfi_level;

/* The bytes and seconds are 0 if unknown. */
typedef struct {
    size_t unknowns;
    double bytes, seconds;
} rfi_cost;

typedef struct {
    /* Makes the domain, sets the floor to what far walls cost, and plans the first level. */
    rf_status (*open)(rfi_adaptation *job, const rf_problem *problem);
    /* `scratch` lasts until the level has been refined. */
    rf_status (*solve)(rfi_adaptation *job, rfi_arena *scratch, rfi_level *level);
    /* Plans a level whose error is `reduction` times this one's; RF_UNMET_ROUNDING if it cannot. */
    rf_status (*refine)(rfi_adaptation *job, rfi_arena *scratch, const rfi_level *level,
                        double reduction);
    rfi_cost (*predict)(const rfi_adaptation *job); /* of the level that is planned */
    /* Plans a fresh start after RF_ERROR_DIVERGED. It may be NULL. */
    rf_status (*recover)(rfi_adaptation *job);

    double rounding; /* the least error of its sums, which goes into the floor */
    /* A level aims at the first share of the tolerance, so that one which gains less than predicted
     * is still the last. It aims at no less than the second share of the last error, as the
     * prediction holds only so far. */
    double margin, boldest_reduction;
    /* Rounding is blamed for this many stalls once the error is under the first figure, and for one
     * under the second. Above them, a stall only means that the flow is not yet resolved. */
    int most_stalls;
    double stalls_count_under, one_stall_counts_under;
    bool prefers_finer;  /* a finer level is the better one unless it is clearly worse */
    bool weighs_targets; /* it reads them, and counts their errors in a level's */
} rfi_engine;

/* For any other engine: reads the level's targets, and adds their errors to it. */
rf_status rfi_judge_by_change(rfi_adaptation *job, rfi_arena *scratch, rfi_level *level);

/* Refinement would gain at most a quarter of the estimate. */
static inline bool rfi_is_at_floor(const rfi_adaptation *job, double error)
{
    return error < job->floor / 3;
}

/* The caller sets the job's run and tolerance. Afterwards it frees what it added to the job. */
rf_status rfi_adapt(const rfi_engine *engine, rfi_adaptation *job, const rf_problem *problem,
                    rf_solution **solution);

#endif
