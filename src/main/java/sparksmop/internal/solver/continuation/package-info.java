/** Meets a goal from a solution nearby, as along a path, by Newton's method on the support. */
package sparksmop.internal.solver.continuation;
