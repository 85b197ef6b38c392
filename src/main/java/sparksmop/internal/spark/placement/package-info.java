/** Spreads a matrix's blocks evenly over the executors, and runs each task where its blocks are. */
package sparksmop.internal.spark.placement;
