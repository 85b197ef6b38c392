/** The problem after weighting, centring and scaling, and the limits on solving it. */
package sparksmop.internal.solver.problem;
