/**
 * Paths and their cross-validation. {@code PathFit} runs the rounds, a {@code PathSieve} solves the
 * points on all rows or on one fold's, and {@code PathPoints} collects them and decides when to
 * stop.
 */
package sparksmop.internal.fit.path;
