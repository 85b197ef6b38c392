/** The penalised logistic problem at one lambda, as a sequence of least-squares subproblems. */
package sparksmop.internal.solver.logistic;
