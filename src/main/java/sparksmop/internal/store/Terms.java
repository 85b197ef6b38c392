package sparksmop.internal.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Site;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;

/** The names of some of a model's terms: input columns, or the monomials made of them. */
public final class Terms {
  private final Shape shape;
  private final SortedMap<Integer, String> inputNames;
  private final boolean numbered;
  private final Encoding encoding;
  private final Map<Long, Site> sites;

  /** Empty unless each class has its own coefficients. */
  private final List<String> classes;

  /**
   * How terms are numbered: by input column or monomial, and then by {@link LinearModel#outputs}.
   */
  public record Shape(int inputColumns, int polyDegree, int outputs) {
    public Shape(int inputColumns, int polyDegree) {
      this(inputColumns, polyDegree, 1);
    }

    public static Shape of(LinearModel model) {
      return new Shape(model.inputColumns(), model.polyDegree(), model.outputs());
    }

    long count() {
      return outputs * (polyDegree == 0 ? inputColumns : monomials().count());
    }

    /** The input columns whose product is the term, ascending. */
    int[] factors(long term) {
      long column = term / outputs;
      return polyDegree == 0 ? new int[] {(int) column} : monomials().variables(column);
    }

    /** The product of these input columns, in any order; -1 where this shape has no such term. */
    long term(int[] factors, int output) {
      if (Arrays.stream(factors).anyMatch(column -> column < 0 || column >= inputColumns)) {
        return -1;
      }
      if (polyDegree == 0) {
        return factors.length == 1 ? (long) factors[0] * outputs + output : -1;
      }
      int[] ascending = Arrays.stream(factors).sorted().toArray();
      return factors.length <= polyDegree ? monomials().index(ascending) * outputs + output : -1;
    }

    /** The distinct input columns behind these terms, ascending. */
    public int[] inputs(LongStream terms) {
      return terms
          .distinct()
          .mapToObj(this::factors)
          .flatMapToInt(Arrays::stream)
          .distinct()
          .sorted()
          .toArray();
    }

    private Monomials monomials() {
      return new Monomials(inputColumns, polyDegree);
    }
  }

  Terms(Shape shape, Map<Integer, String> inputNames, Encoding encoding) {
    this(shape, inputNames, encoding, Map.of(), List.of());
  }

  private Terms(
      Shape shape,
      Map<Integer, String> inputNames,
      Encoding encoding,
      Map<Long, Site> sites,
      List<String> classes) {
    this.classes = classes;
    this.sites = sites;
    this.encoding = encoding;
    this.shape = shape;
    this.inputNames = new TreeMap<>(inputNames);
    numbered = inputNames.values().stream().allMatch(name -> name.matches("\\d+"));
  }

  /** Looks up, in one call, the input columns behind these terms, and how they were encoded. */
  public static Terms of(Shape shape, LongStream terms, ColumnNames names) {
    int[] columns = shape.inputs(terms);
    Terms named = of(shape, columns, names.names(columns), names.encoding(columns));
    Map<Long, Site> sites = new HashMap<>();
    names
        .sites(columns)
        .forEach(
            (column, site) ->
                IntStream.range(0, shape.outputs())
                    .forEach(k -> sites.put(column * shape.outputs() + k, site)));
    return new Terms(shape, named.inputNames, named.encoding, sites, List.of());
  }

  /** The same terms for a label of these classes, which matter if each is an output. */
  public Terms withClasses(List<String> names) {
    return new Terms(shape, inputNames, encoding, sites, shape.outputs() > 1 ? names : List.of());
  }

  List<String> classes() {
    return classes;
  }

  /** The titles of the {@link #cells}. */
  List<String> titles() {
    return classes.isEmpty() ? List.of("index", "name") : List.of("index", "name", "class");
  }

  /** What a table says of a term. */
  List<String> cells(long term) {
    String index = Long.toString(term / shape.outputs());
    String name = Draft.textCell(name(term));
    return classes.isEmpty()
        ? List.of(index, name)
        : List.of(index, name, Draft.textCell(classes.get((int) (term % classes.size()))));
  }

  /** The same for columns of plain numbers. */
  public static Terms of(Shape shape, LongStream terms, Function<int[], List<String>> lookUp) {
    int[] columns = shape.inputs(terms);
    return of(shape, columns, lookUp.apply(columns), Encoding.PLAIN);
  }

  /** Reads what {@link #toJson} wrote, for these terms. */
  static Terms read(Json json, Shape shape, LongStream terms) {
    int[] columns = shape.inputs(terms);
    Json names = json.child("names");
    return of(
        shape,
        columns,
        Arrays.stream(columns).mapToObj(i -> names.text(Integer.toString(i))).toList(),
        EncodingJson.read(json));
  }

  private static Terms of(Shape shape, int[] columns, List<String> names, Encoding encoding) {

    Map<Integer, String> byColumn = new TreeMap<>();
    for (int i = 0; i < columns.length; i++) {
      byColumn.put(columns[i], names.get(i));
    }
    return new Terms(shape, byColumn, encoding);
  }

  /** What predict and a warm start need to know of the columns. */
  ObjectNode toJson() {
    ObjectNode json =
        Json.object()
            .put("inputColumns", shape.inputColumns())
            .put("polyDegree", shape.polyDegree());
    json.set("names", Json.tree(inputNames));
    EncodingJson.write(encoding, json);
    return json;
  }

  /** Those of the terms that are variants. None are read back from a folder. */
  public Map<Long, Site> sites() {
    return sites;
  }

  Encoding encoding() {
    return encoding;
  }

  /** A column's own name, or a monomial such as a*b^2. The constant monomial is 1. */
  public String name(long term) {
    int[] factors = shape.factors(term);
    if (shape.polyDegree() == 0) {
      return inputName(factors[0]);
    }
    SortedMap<Integer, Integer> powers = new TreeMap<>();
    Arrays.stream(factors).forEach(column -> powers.merge(column, 1, Integer::sum));
    StringJoiner name = new StringJoiner("*").setEmptyValue("1");
    powers.forEach((column, power) -> name.add(variable(column) + (power > 1 ? "^" + power : "")));
    return name.toString();
  }

  Shape shape() {
    return shape;
  }

  SortedMap<Integer, String> inputNames() {
    return inputNames;
  }

  private String inputName(int column) {
    String name = inputNames.get(column);
    if (name == null) {
      throw new IllegalStateException("column " + column + " was not looked up");
    }
    return name;
  }

  /** A name that cannot be taken for a number, a product or a power. */
  private String variable(int column) {
    String name = inputName(column);
    if (numbered) {
      return "x" + name;
    }
    return name.matches("(?s)[\\d.]*|.*[*^`].*") ? "`" + name.replace("`", "``") + "`" : name;
  }
}
