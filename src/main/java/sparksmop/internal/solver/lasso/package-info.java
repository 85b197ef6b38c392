/** Continuation under the l1 penalty and the elastic net, for any loss. */
package sparksmop.internal.solver.lasso;
