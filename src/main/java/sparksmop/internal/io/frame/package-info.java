/** Reads Parquet, ORC and catalog tables through Spark SQL. */
package sparksmop.internal.io.frame;
