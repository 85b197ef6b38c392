/** Estimators and models for Spark ML. */
package sparksmop.ml;
