/** Polynomial columns, which are scanned without being stored. */
package sparksmop.internal.matrix.poly;
