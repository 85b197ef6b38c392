/** Newton continuation: from one penalised solution to the next, on the penalty's smooth faces. */
package sparksmop.internal.solver.continuation;
