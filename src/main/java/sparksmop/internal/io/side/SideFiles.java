package sparksmop.internal.io.side;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.ColumnNames;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.BadValue;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;

/** The small files that go with an input: weights, groups and labels. The driver reads them. */
public final class SideFiles {
  private final Reading reading;
  private final Consumer<String> notes;

  /** The options give the encoding, the decimal mark and the longest line. */
  public SideFiles(SparkSession spark, InputOptions options, Consumer<String> notes) {
    this.reading = new Reading(spark, options);
    this.notes = notes;
  }

  public SideFiles(Reading reading) {
    this.reading = reading;
    this.notes = reading::note;
  }

  /** One weight a line, from the largest. */
  public double[] slopeWeights(String path) {
    SideFile file = open(path, false);
    double[] previous = {Double.POSITIVE_INFINITY};
    return file.list(
        text -> {
          double weight = file.number(text, "the slope weight");
          if (weight < 0 || weight > previous[0]) {
            throw new BadValue(
                "the slope weight %s is %s. List weights of 0 or more, from the largest down",
                weight, weight < 0 ? "negative" : "above the one before it");
          }
          previous[0] = weight;
          return weight;
        });
  }

  /** One weight a line in column order, or {@code name,weight} pairs, where the rest get 1. */
  public double[] penaltyWeights(String path, ColumnNames names, int polyDegree) {
    SideFile file = open(path, false);
    if (file.isList(2)) {
      return file.list(text -> penaltyWeight(file, text));
    }
    Named named = new Named(file);
    DoubleStream.Builder given = DoubleStream.builder();
    file.visit(
        SideFile::endsInWord,
        (cells, line) -> {
          if (cells.size() != 2) {
            throw new BadValue(
                "the line has %s cells. Write name,weight on every line, or a weight alone on every"
                    + " line; for decimal commas pass --decimal comma",
                cells.size());
          }
          named.add(cells.get(0), line);
          given.add(penaltyWeight(file, cells.get(1)));
        });
    int[] columns = named.columns(names, polyDegree, "has weight 1");
    double[] values = given.build().toArray();
    double[] weights = new double[names.count()];
    Arrays.fill(weights, 1);
    for (int pair = 0; pair < columns.length; pair++) {
      weights[columns[pair]] = values[pair];
    }
    return weights;
  }

  /**
   * One group a line in column order, or lines of {@code name,group} or {@code name,group,weight},
   * where any other column is a group of its own. Groups are numbered as they first appear.
   */
  public Groups groups(String path, ColumnNames names, int polyDegree) {
    SideFile file = open(path, true);
    boolean list = file.isList(3);
    Named named = new Named(file);
    GroupNumbers groups = new GroupNumbers();
    file.visit(
        cells -> cells.get(list ? 0 : cells.size() / 2).matches("(?i)groups?([ _]?(id|name))?"),
        (cells, line) -> {
          if (list) {
            cells.forEach(groups::add);
          } else if (cells.size() == 2 || cells.size() == 3) {
            named.add(cells.get(0), line);
            int group = groups.add(cells.get(1));
            if (cells.size() == 3) {
              groups.weigh(group, file.number(cells.get(2), "the group's weight"));
            }
          } else {
            throw new BadValue(
                "the line has %s cells. Write name,group or name,group,weight on every line, or a"
                    + " group alone on every line",
                cells.size());
          }
        });
    int[] listed = groups.listed.build().toArray();
    if (list) {
      return Groups.of(listed);
    }
    int[] columns = named.columns(names, polyDegree, "is a group of its own");
    int[] groupOfColumn = new int[names.count()];
    Arrays.fill(groupOfColumn, -1);
    for (int pair = 0; pair < columns.length; pair++) {
      groupOfColumn[columns[pair]] = listed[pair];
    }
    int count = groups.numbers.size();
    for (int column = 0; column < groupOfColumn.length; column++) {
      groupOfColumn[column] = groupOfColumn[column] < 0 ? count++ : groupOfColumn[column];
    }
    return Groups.of(
        groupOfColumn,
        IntStream.range(0, count).mapToDouble(g -> groups.weights.getOrDefault(g, 1.0)).toArray());
  }

  public double[] rowWeights(String path) {
    SideFile file = open(path, false);
    return file.list(text -> NumberParser.checkedWeight(file.number(text, "the weight")));
  }

  public double[] labels(String path) {
    SideFile file = open(path, false);
    return file.list(text -> file.number(text, "the label"));
  }

  private SideFile open(String path, boolean endsInText) {
    TextFile file = new Location(reading, path, "csv").onlyTextFile();
    return new SideFile(reading.storage(), file, endsInText, notes);
  }

  private static double penaltyWeight(SideFile file, String text) {
    double weight =
        NumberParser.isInfinity(text) ? Double.POSITIVE_INFINITY : file.number(text, "the weight");
    if (weight < 0) {
      throw new BadValue("the weight is %s. Penalty weights must be 0 or more, or inf", weight);
    }
    return weight;
  }

  /** The columns that a file names, which are looked up together. */
  private final class Named {
    private final SideFile file;
    private final List<String> listed = new ArrayList<>();
    private final List<Long> lines = new ArrayList<>();

    Named(SideFile file) {
      this.file = file;
    }

    void add(String name, long line) {
      listed.add(name);
      lines.add(line);
    }

    int[] columns(ColumnNames names, int polyDegree, String fateOfOthers) {
      if (polyDegree > 0) {
        throw new InvalidInputException(
            file.name() + " names columns. With --poly-degree, give one line for each monomial");
      }
      int[] columns = names.indices(listed);
      BitSet seen = new BitSet();
      for (int pair = 0; pair < columns.length; pair++) {
        boolean known = columns[pair] >= 0 && columns[pair] < names.count();
        if (!known || seen.get(columns[pair])) {
          String fault =
              known
                  ? "column %s is listed twice. Keep one"
                  : "the input has no feature %s. Correct it";
          throw file.at(lines.get(pair), new BadValue(fault, quote(listed.get(pair))));
        }
        seen.set(columns[pair]);
      }
      if (columns.length < names.count()) {
        notes.accept(
            "%s names %s of the %s columns. Each of the others %s"
                .formatted(file.name(), columns.length, names.count(), fateOfOthers));
      }
      return columns;
    }
  }

  private static final class GroupNumbers {
    private final Map<String, Integer> numbers = new HashMap<>();
    private final Map<Integer, Double> weights = new HashMap<>();
    private final IntStream.Builder listed = IntStream.builder();

    int add(String group) {
      if (group.isEmpty()) {
        throw new BadValue("the group is missing. Fill it in");
      }
      int number = numbers.computeIfAbsent(group, name -> numbers.size());
      listed.add(number);
      return number;
    }

    void weigh(int group, double weight) {
      if (weight <= 0) {
        throw new BadValue("the group's weight is %s. It must be above 0", weight);
      }
      double first = weights.computeIfAbsent(group, number -> weight);
      if (first != weight) {
        throw new BadValue("the group's weight is %s, but was %s above. Keep one", weight, first);
      }
    }
  }
}
