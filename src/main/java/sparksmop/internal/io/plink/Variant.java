package sparksmop.internal.io.plink;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A line of a .bim file.
 *
 * @param counted the first allele, of which a value counts the copies
 */
record Variant(String chromosome, String id, String counted, String other) {
  static final String MEANING = "chromosome, id, centimorgans, position, first and second allele";
  static final int ID_FIELD = 1;

  /** PLINK's allele for one that nobody in the file has. */
  private static final String UNSEEN = "0";

  static Variant of(Fields fields) {
    return new Variant(fields.text(0), fields.text(ID_FIELD), fields.text(4), fields.text(5));
  }

  /** The column's name, such as rs123_A, as plink --recode A writes it. */
  String name() {
    return id + "_" + counted;
  }

  /** Whether this name is that of a count of the first allele. */
  boolean countsFirst(String name) {
    return name.equals(name()) || (!countsSecond(name) && counted.equals(UNSEEN));
  }

  /** Whether this name is that of a count of the second allele: 2 less the value. */
  boolean countsSecond(String name) {
    return !name.equals(name()) && (name.equals(id + "_" + other) || other.equals(UNSEEN));
  }

  /** The ids that a column's name may begin with. Both ids and alleles can hold underscores. */
  static List<String> idsIn(String name) {
    return IntStream.range(0, name.length())
        .filter(at -> name.charAt(at) == '_')
        .mapToObj(at -> name.substring(0, at))
        .toList();
  }
}
