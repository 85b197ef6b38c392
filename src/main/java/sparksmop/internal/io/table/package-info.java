/** Turns the named fields of a table into labels, weights and columns. */
package sparksmop.internal.io.table;
