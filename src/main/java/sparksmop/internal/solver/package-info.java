/**
 * The work on the driver. {@code sieve} is the place to start reading. On its pool, {@code
 * SolverChoice} runs {@code smop} or {@code continuation}, and {@code newton} stands under both.
 */
package sparksmop.internal.solver;
