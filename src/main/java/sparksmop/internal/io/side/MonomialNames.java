package sparksmop.internal.io.side;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.matrix.poly.Monomials;

/** Finds the columns of a polynomial expansion by the names that results give them, as a*b^2. */
final class MonomialNames {
  private static final Pattern FACTOR =
      Pattern.compile("\\G(?:`((?:[^`]|``)*+)`|([^*^`]+))(?:\\^(\\d{1,4}))?(?:\\*(?!$)|$)");
  private static final Pattern NUMBERED = Pattern.compile("x\\d+");

  private final ColumnNames inputs;
  private final int degree;
  private final @Nullable Monomials monomials;

  /** With degree 0 the columns are the input's own. */
  MonomialNames(ColumnNames inputs, int degree) {
    this.inputs = inputs;
    this.degree = degree;
    this.monomials = degree == 0 ? null : new Monomials(inputs.count(), degree);
  }

  int count() {
    long count = monomials == null ? inputs.count() : monomials.count();
    if (count > Integer.MAX_VALUE - 8) {
      throw new InvalidInputException(
          "the expansion has %s columns, too many to give each a weight or a group. Lower --poly-degree"
              .formatted(count));
    }
    return (int) count;
  }

  /** The columns that are these of the input, to the first power. */
  int[] linear(int[] columns) {
    return Arrays.stream(columns)
        .map(column -> monomials == null ? column : (int) monomials.index(new int[] {column}))
        .toArray();
  }

  /** The columns that each name stands for: one, or a category's, or none if it is unknown. */
  List<int[]> find(List<String> names) {
    List<String> asked = new ArrayList<>(names);
    if (monomials != null) {
      for (String factor :
          names.stream().flatMap(name -> factors(name).stream()).distinct().toList()) {
        asked.addAll(List.of(factor, numberIn(factor)));
      }
    }
    int[] found = inputs.indices(asked);
    Map<String, Integer> known = new HashMap<>();
    IntStream.range(0, found.length)
        .filter(i -> found[i] >= 0 && found[i] < inputs.count())
        .forEach(i -> known.put(asked.get(i), found[i]));
    return names.stream().map(name -> columns(name, known)).toList();
  }

  private int[] columns(String name, Map<String, Integer> known) {
    ColumnNames.Span levels = inputs.categories().get(name);
    if (levels != null) {
      return linear(levels.columns());
    }
    if (monomials != null && name.equals("1")) {
      return new int[] {0};
    }
    if (known.containsKey(name)) {
      return linear(new int[] {known.get(name)});
    }
    int[] variables =
        factors(name).stream()
            .mapToInt(
                factor -> known.getOrDefault(factor, known.getOrDefault(numberIn(factor), -1)))
            .sorted()
            .toArray();
    boolean valid = variables.length > 0 && variables.length <= degree && variables[0] >= 0;
    return valid && monomials != null ? new int[] {(int) monomials.index(variables)} : new int[0];
  }

  /** A product's factors, each as often as its power; none if the name is malformed. */
  private static List<String> factors(String name) {
    List<String> factors = new ArrayList<>();
    Matcher factor = FACTOR.matcher(name);
    int end = 0;
    while (factor.find()) {
      String variable =
          factor.group(1) == null ? factor.group(2).strip() : factor.group(1).replace("``", "`");
      factors.addAll(
          Collections.nCopies(
              factor.group(3) == null ? 1 : Integer.parseInt(factor.group(3)), variable));
      end = factor.end();
    }
    return end == name.length() ? factors : List.of();
  }

  /** In a product, the column that is known only as 3 is called x3. */
  private static String numberIn(String factor) {
    return NUMBERED.matcher(factor).matches() ? factor.substring(1) : factor;
  }
}
