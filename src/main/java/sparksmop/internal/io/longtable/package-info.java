/** Reads tables with one record for each entry of the matrix. */
package sparksmop.internal.io.longtable;
