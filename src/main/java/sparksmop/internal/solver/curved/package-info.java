/** The penalised solution for a loss other than least squares, by the proximal Newton method. */
package sparksmop.internal.solver.curved;
