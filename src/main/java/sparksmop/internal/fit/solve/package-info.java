/**
 * Single fits. A {@code Run} is a problem with its sieve, a {@code Solve} takes a run to one goal,
 * and {@code SharedScan} advances many fits with one scan a round.
 */
package sparksmop.internal.fit.solve;
