/** Paths and their cross-validation: the fits on all rows and on the folds, and when to stop. */
package sparksmop.internal.fit.path;
