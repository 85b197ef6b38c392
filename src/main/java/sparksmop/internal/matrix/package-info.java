/** The matrix as the solver sees it: a source of scans and of columns. */
package sparksmop.internal.matrix;
