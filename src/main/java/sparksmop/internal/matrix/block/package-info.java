/** Stored blocks of columns, one class for each encoding, and the transposition that makes them. */
package sparksmop.internal.matrix.block;
