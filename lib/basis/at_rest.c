/* A view of a basis with its data taken away. It holds shallow copies of the domain and structure,
 * and keeps the originals alive. So its domain must not be used without it. */
#include "basis/basis.h"

#include <string.h>

typedef struct {
    rf_basis basis;
    rfi_structure structure;
    rfi_domain *domain;
    const rf_basis *original;
} resting_basis;

/* Everything after the object's header. */
static void copy_members(const void *from, void *to, size_t size)
{
    memcpy((char *)to + sizeof(rfi_object), (const char *)from + sizeof(rfi_object),
           size - sizeof(rfi_object));
}

rf_status rfi_basis_at_rest(const rf_basis *basis, rf_basis **resting)
{
    RFI_OWNED resting_basis *view = NULL;
    RFI_ASSIGN(view, rfi_object_create(basis->object.context, sizeof *view, NULL));
    RFI_HOLD(view, view->original, basis);
    RFI_HOLD(view, view->domain, NULL);
    rfi_domain *domain;
    RFI_ASSIGN(domain,
               view->domain = rfi_object_create(basis->object.context, sizeof *domain, NULL));
    copy_members(basis->domain, domain, sizeof *domain);
    domain->body_force = NULL;
    domain->forced = false;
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
