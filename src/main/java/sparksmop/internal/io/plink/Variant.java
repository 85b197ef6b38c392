package sparksmop.internal.io.plink;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A variant as its file lists it.
 *
 * @param id its own, or its {@link #siteId} where its own is repeated
 * @param counted the allele of which a value counts the copies: a .pvar's ALT, or else the first
 * @param renamed whether the id is not the file's
 */
record Variant(
    String chromosome, String position, String id, String counted, String other, boolean renamed) {
  /** PLINK 1's allele for one that nobody in the file has. plink2 writes a point. */
  static final String UNSEEN = "0";

  /** The sex chromosomes, by name and by their numbers in humans. */
  private static final Pattern X = Pattern.compile("(?i)(chr)?(0?x|23)");

  private static final Pattern Y = Pattern.compile("(?i)(chr)?(0?y|24)");

  /** How a variant's alleles stand to those of a model's column. */
  enum Order {
    SAME,
    SWAPPED,
    OTHER_ALLELES
  }

  boolean isOnX() {
    return X.matcher(chromosome).matches();
  }

  boolean isOnY() {
    return Y.matcher(chromosome).matches();
  }

  /** The column's name, such as rs123_A, as plink --recode A writes it. */
  String name() {
    return id + "_" + counted;
  }

  /** This variant under an id such as 1:5000:G:A, which plink2 --set-all-var-ids would give it. */
  Variant namedBySite() {
    return new Variant(chromosome, position, siteId(other, counted), counted, other, true);
  }

  /** What a model of other files may call this variant, if they gave it no id of its own. */
  List<String> siteIds() {
    return List.of(siteId(other, counted), siteId(counted, other));
  }

  /** Compares with a model's two alleles. One that is unseen, on either side, fits any. */
  Order orderFor(String modelCounted, String modelOther) {
    int same = agreement(counted, modelCounted) + agreement(other, modelOther);
    int swapped = agreement(counted, modelOther) + agreement(other, modelCounted);
    if (Math.max(same, swapped) < 0) {
      return Order.OTHER_ALLELES;
    }
    return same >= swapped ? Order.SAME : Order.SWAPPED;
  }

  /** The ids that a column's name may begin with. Both ids and alleles can hold underscores. */
  static List<String> idsIn(String name) {
    return IntStream.range(0, name.length())
        .filter(at -> name.charAt(at) == '_')
        .mapToObj(at -> name.substring(0, at))
        .toList();
  }

  static boolean isUnseen(String allele) {
    return allele.equals(UNSEEN) || allele.equals(".");
  }

  private String siteId(String reference, String alternative) {
    return String.join(":", chromosome, position, reference, alternative);
  }

  /** 1 for a match, 0 if either is unseen, and -2 for a conflict, which must outweigh a match. */
  private static int agreement(String allele, String modelAllele) {
    if (isUnseen(allele) || isUnseen(modelAllele)) {
      return 0;
    }
    return allele.equals(modelAllele) ? 1 : -2;
  }
}
