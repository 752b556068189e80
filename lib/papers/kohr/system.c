#include "bem/channel.h"
#include "core/parallel.h"
#include "panels/dense.h"
#include "papers/kohr/kohr.h"

typedef struct {
    const rfi_segments *segments;
    size_t size;
    double *matrix, *right_side;
} assembly;

/* The rows of phi and of omega, whose limit from inside the body takes half of sigma away. */
static void collocate_on_body(const assembly *job, size_t index)
{
    const rfi_segments *segments = job->segments;
    const rfi_domain *domain = segments->domain;
    const rfi_segment *own = &segments->list.items[index];
    double *phi = job->matrix + 2 * index * job->size, *omega = phi + job->size;
    for (size_t j = 0; j < segments->list.count; j++) {
        const rfi_segment *source = &segments->list.items[j];
        const rfi_influence of = rfi_strip_influence(domain->object.context, source,
                                                     vec_sub(own->middle, source->middle));
        const size_t column = rfi_segment_column(segments, j);
        phi[column] = of.value[RFI_PSI];
        omega[column] = of.value[RFI_HARMONIC] - (j == index ? 0.5 : 0);
        if (j < segments->on_bodies) {
            phi[column + 1] = of.flux[RFI_PSI];
            omega[column + 1] = of.flux[RFI_HARMONIC];
        }
    }
    const size_t constant = rfi_segment_column(segments, segments->list.count) +
                            (size_t)rfi_segment_body(segments, index);
    phi[constant] = -1;
    job->matrix[constant * job->size + 2 * index + 1] = own->length;

    const rfi_wall *rigid = &domain->walls[own->wall];
    double undisturbed[RFI_QUANTITIES] = {0};
    rfi_add_poiseuille(domain, own->middle, undisturbed);
    job->right_side[2 * index] = rfi_rigid_stream(rigid->trace, own->middle) - undisturbed[RFI_PSI];
    job->right_side[2 * index + 1] = -2 * rigid->trace->spin - undisturbed[RFI_PSI_YY];
}

/* A wall's own elements add nothing to the Laplacian of phi on it. */
static void collocate_on_wall(const assembly *job, size_t index)
{
    const rfi_segments *segments = job->segments;
    const rfi_segment *own = &segments->list.items[index];
    double *row = job->matrix + rfi_segment_column(segments, index) * job->size;
    row[rfi_segment_column(segments, index)] = -1;
    for (size_t j = 0; j < segments->list.count; j++) {
        const rfi_segment *source = &segments->list.items[j];
        if (source->wall == own->wall)
            continue;
        const rfi_influence of = rfi_strip_influence(segments->domain->object.context, source,
                                                     vec_sub(own->middle, source->middle));
        row[rfi_segment_column(segments, j)] = of.value[RFI_PSI_XX] + of.value[RFI_PSI_YY];
        if (j < segments->on_bodies)
            row[2 * j + 1] = of.flux[RFI_PSI_XX] + of.flux[RFI_PSI_YY];
    }
}

static rf_status collocate(void *argument, size_t index, const rfi_worker *worker)
{
    const assembly *job = argument;
    (void)worker;
    if (index < job->segments->on_bodies)
        collocate_on_body(job, index);
    else
        collocate_on_wall(job, index);
    return RF_OK;
}

rf_status rfi_constant_assemble(const rfi_segments *segments, double *matrix, double *right_side)
{
    rf_context *context = segments->domain->object.context;
    assembly job = {segments, rfi_constant_unknowns(segments), matrix, right_side};
    return rfi_parallel_for(context, rfi_threads_for(context, job.size), segments->list.count,
                            collocate, &job);
}
