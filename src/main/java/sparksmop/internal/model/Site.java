package sparksmop.internal.model;

import java.util.regex.Pattern;

/**
 * The variant behind a column of genotypes, as its file spells it.
 *
 * @param counted the allele of which the column counts the copies
 */
public record Site(String chromosome, String position, String counted, String other) {
  /** PLINK writes 0 or a negative number for a position that is unknown. */
  private static final Pattern KNOWN = Pattern.compile("0*[1-9]\\d{0,11}");

  public boolean isPlaced() {
    return KNOWN.matcher(position).matches();
  }
}
