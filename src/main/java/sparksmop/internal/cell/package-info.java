/** What files and Datasets share in reading a cell: levels, times, and the words of a refusal. */
package sparksmop.internal.cell;
