/** Folds, their models, and what their held-out rows say of a path. */
package sparksmop.internal.model.validation;
