/** Paths: their default points, their sieving, and when they should stop. */
package sparksmop.internal.solver.path;
