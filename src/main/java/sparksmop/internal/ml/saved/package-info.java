/** The format in which Spark ML saves an estimator, a model or a path. */
package sparksmop.internal.ml.saved;
