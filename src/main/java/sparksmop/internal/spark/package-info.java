/** The matrix as an RDD of column blocks, with one job for each pass. */
package sparksmop.internal.spark;
