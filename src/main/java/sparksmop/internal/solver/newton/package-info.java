/** The linear system of a Newton step on a face, which both methods on the pool solve. */
package sparksmop.internal.solver.newton;
