/** What the halves of the rows chose, and the frequencies, p-values and loci that follow. */
package sparksmop.internal.model.selection;
