/** The bytes that pass between the driver and its tasks. */
package sparksmop.internal.spark.wire;
