/* With friction the velocity falls to a wall's in a *layer*, 1 / sqrt(friction) thick. A grid that
 * is far too coarse for it errs everywhere, and would be refined everywhere. */
#ifndef RFI_LAYERS_H
#define RFI_LAYERS_H

#include "problem/domain.h"

/* The axis along which a box is too deep for the layer of a wall in or beside it, or -1. */
int rfi_axis_across_layers(const rfi_domain *domain, box2 box);

#endif
