/** Fitted models, with their proofs and statistics. */
package sparksmop.internal.model;
