/** Runs Spark jobs, explains their failures and frees what they leave. */
package sparksmop.internal.spark.job;
