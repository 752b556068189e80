/* rflow: steady two-dimensional flow past bodies of any shape, without a mesh.
 *
 *     geometry -> problem -> basis -> assembler -> solver -> solution
 *
 * Conventions: u = dpsi/dy, v = -dpsi/dx, vorticity = dv/dx - du/dy. Any consistent units work.
 * A force is that of the fluid on the body, per unit depth unless a depth is set. Angles are
 * radians; angles, spins and torques count counter-clockwise. */
#ifndef RFLOW_H
#define RFLOW_H

#include <rflow/assembler.h>
#include <rflow/basis.h>
#include <rflow/bem.h>
#include <rflow/context.h>
#include <rflow/device.h>
#include <rflow/drawing.h>
#include <rflow/fd.h>
#include <rflow/galerkin.h>
#include <rflow/geometry.h>
#include <rflow/goals.h>
#include <rflow/outline.h>
#include <rflow/output.h>
#include <rflow/paths.h>
#include <rflow/potential.h>
#include <rflow/problem.h>
#include <rflow/scalar.h>
#include <rflow/solution.h>
#include <rflow/solver.h>
#include <rflow/types.h>

#endif
