/** Reads tables with a record for each row of the matrix, or for each column. */
package sparksmop.internal.io.wide;
