package sparksmop.internal.model;

/**
 * The variant behind a column of genotypes, as its file spells it.
 *
 * @param counted the allele of which the column counts the copies
 */
public record Site(String chromosome, String position, String counted, String other) {}
