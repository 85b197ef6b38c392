/** Reads CSV and TSV files. */
package sparksmop.internal.io.csv;
