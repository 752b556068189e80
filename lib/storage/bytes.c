/* A solution as bytes: its envelope and record as little-endian words, and a hash of them. */
#include <rflow/output.h>

#include "bem/layer.h"
#include "spline/solution.h"
#include "storage/record.h"

#include <string.h>

enum { WORD = 8 };

/* The loads, the fingerprint, the goals and the record follow, in that order. */
enum { ENVELOPE_FORMAT, ENVELOPE_BODIES, ENVELOPE_FINGERPRINT, ENVELOPE_WORDS };

/* The readings follow. FORMAT_ENVELOPE lacks this part. */
enum { GOALS_COVER_LOADS, GOALS_READINGS, GOALS_WORDS };

/* Fowler, Noll and Vo's hash 1a. */
static uint64_t hash(size_t size, const unsigned char *bytes)
{
    uint64_t value = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        value = (value ^ bytes[i]) * UINT64_C(0x100000001B3);
    return value;
}

static void put_word(unsigned char *bytes, uint64_t bits)
{
    for (int k = 0; k < WORD; k++)
        bytes[k] = (unsigned char)(bits >> 8 * k);
}

static uint64_t get_word(const unsigned char *bytes)
{
    uint64_t bits = 0;
    for (int k = 0; k < WORD; k++)
        bits |= (uint64_t)bytes[k] << 8 * k;
    return bits;
}

rf_status rfi_append_words(rfi_arena *arena, rfi_doubles *words, size_t count, const double *more)
{
    for (size_t i = 0; i < count; i++)
        RFI_PUSH(arena, *words, more[i]);
    return RF_OK;
}

static rf_status write_words(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words)
{
    const int bodies = solution->domain->body_count;
    RFI_APPEND(arena, words, FORMAT_GOALS_ENVELOPE, bodies, 0);
    for (const rfi_load *load = solution->loads; load < solution->loads + bodies; load++)
        RFI_APPEND(arena, words, load->force.x, load->force.y, load->torque);
    const size_t before = words->count;
    RFI_TRY(rfi_fingerprint_write(arena, solution, words));
    words->items[ENVELOPE_FINGERPRINT] = (double)(words->count - before);
    RFI_APPEND(arena, words, solution->covers_loads, (double)solution->readings.count);
    RFI_FOR_EACH (each, solution->readings)
        RFI_APPEND(arena, words, each->key, each->value.x, each->value.y, each->scale, each->error);
    return solution->method == RF_METHOD_BEM ? rfi_layer_write(arena, solution, words)
                                             : rfi_spline_write(arena, solution, words);
}

rf_status rf_solution_serialize(const rf_solution *solution, size_t capacity, unsigned char *bytes,
                                size_t *size)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, size);
    RFI_REQUIRE_ARRAY(context, bytes, capacity);
    RFI_CHECK(context,
              (rfi_as_spline_solution(solution) || rfi_layer_of(solution)) &&
                  !isnan(solution->error_estimate),
              RF_ERROR_UNSUPPORTED,
              "only a viscous flow solved to a tolerance by splines or boundary elements can be "
              "stored; keep the problem and settings of any other, and solve it again");
    RFI_SCRATCH(scratch, context);
    rfi_doubles words = {0};
    RFI_TRY(write_words(scratch, solution, &words));
    *size = WORD * (words.count + 1);
    if (capacity < *size)
        return RF_OK;
    for (size_t i = 0; i < words.count; i++) {
        uint64_t bits;
        memcpy(&bits, words.items + i, WORD);
        put_word(bytes + WORD * i, bits);
    }
    put_word(bytes + *size - WORD, hash(*size - WORD, bytes));
    return RF_OK;
}

static rf_status read_record(rfi_arena *scratch, const rf_problem *problem, rfi_record *record)
{
    const double format = record->words[0];
    if (format == FORMAT_LAYER)
        return rfi_layer_read(scratch, problem, record);
    RFI_CHECK(scratch->context,
              format == FORMAT_ONE_DEGREE || format == FORMAT_SPLINE ||
                  format == FORMAT_PARTED_SPLINE,
              RF_ERROR_UNSUPPORTED,
              "the solution was stored in format %g, which this release does not read; upgrade it",
              format);
    return rfi_spline_read(scratch, problem, record);
}

/* Moves the record's words on past the goals. */
static rf_status skip_goals(rf_context *context, rfi_record *record)
{
    const double *head = record->goals = record->words;
    RFI_TRY(require_intact(
        context,
        record->count > GOALS_WORDS &&
            is_index(head[GOALS_READINGS], (double)(record->count - GOALS_WORDS) / READING_WORDS)));
    record->words += GOALS_WORDS + READING_WORDS * (size_t)head[GOALS_READINGS];
    record->count -= (size_t)(record->words - head);
    return RF_OK;
}

static rf_status restore_goals(const rfi_record *record)
{
    rf_solution *solution = record->solution;
    solution->goal = (rf_goal)record->goal;
    solution->covers_loads =
        record->goals ? record->goals[GOALS_COVER_LOADS] != 0 : record->goal == RF_GOAL_FORCES;
    solution->readings.count = 0;
    for (size_t k = 0; record->goals && k < (size_t)record->goals[GOALS_READINGS]; k++) {
        const double *word = record->goals + GOALS_WORDS + READING_WORDS * k;
        RFI_PUSH(&solution->object.arena, solution->readings,
                 (rfi_reading){word[0], {word[1], word[2]}, word[3], word[4]});
    }
    return RF_OK;
}

static rf_status read_envelope(rfi_arena *scratch, const rf_problem *problem, rfi_record *record)
{
    const double *head = record->words, *loads = head + ENVELOPE_WORDS;
    const double bodies = head[ENVELOPE_BODIES], marks = head[ENVELOPE_FINGERPRINT],
                 room = (double)(record->count - ENVELOPE_WORDS);
    RFI_TRY(require_intact(scratch->context,
                           is_index(bodies, room) && is_index(marks, room - LOAD_WORDS * bodies)));
    const double *fingerprint = loads + LOAD_WORDS * (size_t)bodies;
    *record =
        (rfi_record){fingerprint + (size_t)marks, (size_t)(room - LOAD_WORDS * bodies - marks),
                     .enveloped = true, .loads = loads};
    if (head[ENVELOPE_FORMAT] == FORMAT_GOALS_ENVELOPE)
        RFI_TRY(skip_goals(scratch->context, record));
    RFI_TRY(require_intact(scratch->context, are_moderate(loads, record->words)));
    RFI_TRY(require_match(scratch->context,
                          bodies + 1 == (double)problem->layout->boundary.loops.count));
    RFI_TRY(read_record(scratch, problem, record));
    return rfi_fingerprint_check(scratch, record->domain, (size_t)marks, fingerprint);
}

static bool is_envelope(double format)
{
    return format == FORMAT_ENVELOPE || format == FORMAT_GOALS_ENVELOPE;
}

static rf_status restore(rfi_arena *scratch, const rf_problem *problem, rfi_record *record)
{
    RFI_TRY(is_envelope(record->words[0]) ? read_envelope(scratch, problem, record)
                                          : read_record(scratch, problem, record));
    RFI_TRY(require_intact(scratch->context,
                           record->estimate >= 0 &&
                               (record->goal == RF_GOAL_FORCES || record->goal == RF_GOAL_FIELD ||
                                record->goal == RF_GOAL_PORTS)));
    double estimate = record->estimate;
    if (record->replay != RFI_REPLAY_EXACT) {
        RFI_TRY(rfi_record_migrate(scratch, problem, record));
        estimate = greater(estimate, record->solution->error_estimate);
    }
    record->solution->error_estimate = estimate;
    rfi_record_restore_loads(record);
    return restore_goals(record);
}

static rf_status open_words(const rf_problem *problem, const double *words, size_t count,
                            rf_solution **solution)
{
    RFI_SCRATCH(scratch, problem->object.context);
    rfi_record record = {words, count};
    const rf_status status = restore(scratch, problem, &record);
    rfi_release(record.domain);
    RFI_OWNED rf_solution *made = record.solution;
    return status == RF_OK ? RFI_HAND_OVER(made, solution) : status;
}

/* A bare record was solved on the former curves of any outlines. So was one in an envelope, if it
 * was opened and stored again; its fingerprint tells. */
static rf_status open_on_its_curves(const rf_problem *problem, const double *words, size_t count,
                                    rf_solution **solution)
{
    RFI_OWNED rf_problem *former = NULL;
    rf_status status = RF_ERROR_PROBLEM;
    if (is_envelope(words[0]))
        status = open_words(problem, words, count, solution);
    if (status != RF_ERROR_PROBLEM)
        return status;
    RFI_TRY(rfi_former_problem(problem, &former));
    if (!former && is_envelope(words[0]))
        return require_match(problem->object.context, false);
    return open_words(former ? former : problem, words, count, solution);
}

rf_status rf_solution_deserialize(const rf_problem *problem, size_t size,
                                  const unsigned char *bytes, rf_solution **solution)
{
    RFI_CREATE_FROM(problem, context, solution);
    RFI_REQUIRE_ARRAY(context, bytes, size);
    RFI_SCRATCH(scratch, context);
    RFI_TRY(require_intact(scratch->context,
                           size % WORD == 0 && size > (size_t)WORD * ENVELOPE_WORDS &&
                               get_word(bytes + size - WORD) == hash(size - WORD, bytes)));
    const size_t count = size / WORD - 1;
    double *words;
    RFI_NEW(scratch, words, count);
    for (size_t i = 0; i < count; i++)
        memcpy(words + i, &(uint64_t){get_word(bytes + WORD * i)}, WORD);
    return open_on_its_curves(problem, words, count, solution);
}
