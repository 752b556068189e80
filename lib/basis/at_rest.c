/* A view of a basis with its data taken away. It holds shallow copies of the domain and structure,
 * and keeps the originals alive. */
#include "basis/basis.h"

#include <string.h>

typedef struct {
    rf_basis basis;
    rfi_structure structure;
    rfi_domain *domain;
    rf_basis *original;
} resting_basis;

typedef struct {
    rfi_domain domain;
    rfi_domain *original;
} resting_domain;

static void finalize_domain(void *self)
{
    rfi_release(((resting_domain *)self)->original);
}

static void finalize_basis(void *self)
{
    rfi_release(((resting_basis *)self)->domain);
    rfi_release(((resting_basis *)self)->original);
}

/* Everything after the object's header. */
static void copy_members(const void *from, void *to, size_t size)
{
    memcpy((char *)to + sizeof(rfi_object), (const char *)from + sizeof(rfi_object),
           size - sizeof(rfi_object));
}

rf_status rfi_basis_at_rest(const rf_basis *basis, rf_basis **resting)
{
    RFI_OWNED resting_basis *view = NULL;
    resting_domain *copy;
    RFI_ASSIGN(view, rfi_object_create(basis->object.context, sizeof *view, finalize_basis));
    view->original = rfi_retain(basis);
    RFI_ASSIGN(copy, rfi_object_create(basis->object.context, sizeof *copy, finalize_domain));
    rfi_domain *domain = view->domain = &copy->domain;
    copy->original = rfi_retain(basis->domain);
    copy_members(basis->domain, domain, sizeof *domain);
    domain->body_force = NULL;
    domain->speed = domain->poiseuille_peak = 0;
    RFI_COPY(&domain->object.arena, domain->walls, basis->domain->walls,
             (size_t)domain->wall_count);
    for (rfi_wall *wall = domain->walls; wall < domain->walls + domain->wall_count; wall++) {
        RFI_COPY(&domain->object.arena, wall->traces, wall->traces, RFI_FIELD_COUNT);
        rfi_trace *trace = wall->trace = &wall->traces[domain->field];
        *trace = (rfi_trace){.order = trace->order,
                             .constant = trace->constant,
                             .run = trace->run,
                             .exponent = trace->exponent};
    }
    copy_members(basis->structure, &view->structure, sizeof view->structure);
    copy_members(basis, &view->basis, sizeof view->basis);
    view->basis.structure = &view->structure;
    view->basis.domain = view->structure.domain = domain;
    return RFI_HAND_OVER(view, resting);
}
