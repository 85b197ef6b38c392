/** The semismooth Newton augmented Lagrangian method for one lambda. */
package sparksmop.internal.solver.ssnal;
