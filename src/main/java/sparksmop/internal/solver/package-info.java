/**
 * The method of Li, Sun and Yuan on the driver. This package holds what the solvers of one
 * subproblem share; {@code sieve} is the place to start reading.
 */
package sparksmop.internal.solver;
