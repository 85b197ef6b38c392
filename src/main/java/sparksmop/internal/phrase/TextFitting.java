package sparksmop.internal.phrase;

/**
 * What a fit makes of its text.
 *
 * @param leastDocuments that a phrase needs to get a column
 * @param standardized whether standardising the columns covers the phrases too
 */
public record TextFitting(Phrasing phrasing, int leastDocuments, boolean standardized) {}
