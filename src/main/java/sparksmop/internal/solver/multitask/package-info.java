/** Continuation under the multi-task penalty, on columns that all labels share. */
package sparksmop.internal.solver.multitask;
