/** The search for the lambda that meets a goal on the pool. */
package sparksmop.internal.solver.root;
