package sparksmop.internal.io.side;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;

/** The small files that go with an input: weights, groups and labels. The driver reads them. */
public final class SideFiles {
  /** What --groups takes in place of a file, for a group of each categorical column's levels. */
  private static final String LEVELS = "levels";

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

  /** The weights in a file, if there is one, with 0 for covariates. Null where all would be 1. */
  public double @Nullable [] penaltyWeights(
      @Nullable String path, ColumnNames names, int polyDegree) {
    int[] covariates = names.covariates();
    if (covariates.length == 0) {
      return path == null ? null : listedWeights(path, names, polyDegree);
    }
    MonomialNames columns = new MonomialNames(names, polyDegree);
    double[] weights =
        path == null ? ones(columns.count()) : listedWeights(path, names, polyDegree);
    if (weights.length != columns.count()) {
      throw new InvalidInputException(
          "%s has %s weights, but there are %s columns, covariates included. Give one for each"
              .formatted(path, weights.length, columns.count()));
    }
    Arrays.stream(columns.linear(covariates)).forEach(column -> weights[column] = 0);
    return weights;
  }

  /** One weight a line in column order, or {@code name,weight} pairs, where the rest get 1. */
  private double[] listedWeights(String path, ColumnNames names, int polyDegree) {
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
    MonomialNames all = new MonomialNames(names, polyDegree);
    double[] values = given.build().toArray();
    return Arrays.stream(named.lineOfColumn(all, "has weight 1"))
        .mapToDouble(line -> line < 0 ? 1 : values[line])
        .toArray();
  }

  /**
   * One group a line in column order, or lines of {@code name,group} or {@code name,group,weight},
   * where any other column is a group of its own. Groups are numbered as they first appear.
   */
  public Groups groups(String path, ColumnNames names, int polyDegree) {
    if (path.equals(LEVELS) && reading.storage().find(path).isEmpty()) {
      return levelGroups(names, polyDegree);
    }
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
    int[] lines = named.lineOfColumn(new MonomialNames(names, polyDegree), "is a group of its own");
    return completed(
        Arrays.stream(lines).map(line -> line < 0 ? -1 : listed[line]).toArray(),
        groups.numbers.size(),
        groups.weights);
  }

  private static Groups levelGroups(ColumnNames names, int polyDegree) {
    if (names.categories().isEmpty()) {
      throw new InvalidInputException(
          "--groups levels needs a categorical column, and the input has none. Name some with --categorical");
    }
    MonomialNames all = new MonomialNames(names, polyDegree);
    int[] groupOfColumn = new int[all.count()];
    Arrays.fill(groupOfColumn, -1);
    int groups = 0;
    for (ColumnNames.Span levels : names.categories().values()) {
      for (int column : all.linear(levels.columns())) {
        groupOfColumn[column] = groups;
      }
      groups++;
    }
    return completed(groupOfColumn, groups, Map.of());
  }

  /** Gives each column whose group is -1 a new group. */
  private static Groups completed(int[] groupOfColumn, int groups, Map<Integer, Double> weights) {
    int count = groups;
    for (int column = 0; column < groupOfColumn.length; column++) {
      groupOfColumn[column] = groupOfColumn[column] < 0 ? count++ : groupOfColumn[column];
    }
    return Groups.of(
        groupOfColumn,
        IntStream.range(0, count).mapToDouble(g -> weights.getOrDefault(g, 1.0)).toArray());
  }

  private static double[] ones(int count) {
    return DoubleStream.generate(() -> 1).limit(count).toArray();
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

    /** For each column, the place among the names of the one that stands for it, or -1. */
    int[] lineOfColumn(MonomialNames all, String fateOfOthers) {
      int[] places = new int[all.count()];
      Arrays.fill(places, -1);
      List<int[]> found = all.find(listed);
      int named = 0;
      for (int place = 0; place < found.size(); place++) {
        int[] columns = found.get(place);
        if (columns.length == 0 || Arrays.stream(columns).anyMatch(column -> places[column] >= 0)) {
          String fault =
              columns.length > 0
                  ? "column %s is listed twice. Keep one"
                  : "the input has no feature %s. Correct it";
          throw file.at(lines.get(place), new BadValue(fault, quote(listed.get(place))));
        }
        for (int column : columns) {
          places[column] = place;
        }
        named += columns.length;
      }
      if (named < places.length) {
        notes.accept(
            "%s names %s of the %s columns. Each of the others %s"
                .formatted(file.name(), named, places.length, fateOfOthers));
      }
      return places;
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
