/**
 * The paper's method on the pool. From the outside in: {@code SecantSolver} seeks lambda, {@code
 * AdaptiveSieving} chooses working sets, {@code Ssnal} solves on them, and {@code ActiveSet}
 * finishes where that stalls. {@code ProximalNewton} brings other losses to least squares.
 */
package sparksmop.internal.solver.smop;
