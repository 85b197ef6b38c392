/** Checked blocks of rows, on their way to being transposed. */
package sparksmop.internal.matrix.rows;
