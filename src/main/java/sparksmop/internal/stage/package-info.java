/**
 * What a Spark ML estimator fits and keeps. It needs no Spark, so that the client of a Spark
 * Connect session can fit too.
 */
package sparksmop.internal.stage;
