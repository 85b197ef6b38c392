/** Goals, and the bounds that prove an answer optimal or a goal out of reach. */
package sparksmop.internal.solver.proof;
