package sparksmop.internal.model.selection;

/**
 * Linked variants, which count as chosen when any of them is.
 *
 * @param lead the column of the most frequent one
 * @param variants the columns of all, ascending
 */
public record Locus(long lead, long[] variants, double frequency, boolean stable) {}
