#include "forms/form.h"

rfi_form rfi_domain_form(const rfi_domain *domain)
{
    const rf_context *context = domain->object.context;
    return domain->equation == RF_EQUATION_POISSON ? RFI_CALL(context, rfi_poisson_form, domain)
                                                   : RFI_CALL(context, rfi_flow_form, domain);
}
