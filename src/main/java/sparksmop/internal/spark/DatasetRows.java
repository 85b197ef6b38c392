package sparksmop.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.spark.job.SparkFailures;

/** Reads the rows of a Dataset whose features are one vector or array column. */
public final class DatasetRows {
  /** For a message. A model does not keep the coding, so a Dataset has only MLlib's. */
  public static final String EVENT_CODES =
      "Code censored and event as 0 and 1, or as false and true";

  private DatasetRows() {}

  public static Rows of(
      Dataset<Row> dataset, String featuresCol, String labelCol, @Nullable String weightCol) {
    return of(
        dataset, new Roles(featuresCol, List.of(labelCol), weightCol, null, LossColumns.NONE));
  }

  /** Checks the schema now, and the values when they are read. */
  public static Rows of(Dataset<Row> dataset, Roles roles) {
    return new Rows(
        documents(dataset, roles, null).map(Documents::rows), false, true, PhraseSpan.NONE);
  }

  /** The same, with the cells of any one column of text. A null there is an empty document. */
  public static JavaRDD<Documents> documents(
      Dataset<Row> dataset, Roles roles, @Nullable TextColumns text) {
    return SparkFailures.unwrapping(select(dataset, roles, text)::toJavaRDD)
        .mapPartitions(rows -> new Reader(rows, roles, text));
  }

  /** Refuses missing columns and wrong types. Runs no job. */
  public static void checkSchema(Dataset<Row> dataset, Roles roles) {
    select(dataset, roles, null);
  }

  /**
   * The columns that are read.
   *
   * @param features null where the rows have only text
   * @param labels where there are several, each may be null or NaN in some rows
   * @param foldBy of any simple type, as the strata are: rows with one value share a fold
   */
  public record Roles(
      @Nullable String features,
      List<String> labels,
      @Nullable String weight,
      @Nullable FoldColumn foldBy,
      LossColumns forLoss)
      implements Serializable {
    public Roles withLabel(String label) {
      return new Roles(
          features,
          Stream.concat(labels.stream(), Stream.of(label)).toList(),
          weight,
          foldBy,
          forLoss);
    }

    public Roles withFoldBy(FoldColumn column) {
      return new Roles(features, labels, weight, column, forLoss);
    }

    public Roles with(UnaryOperator<LossColumns> change) {
      return new Roles(features, labels, weight, foldBy, change.apply(forLoss));
    }
  }

  private static Dataset<Row> select(
      Dataset<Row> dataset, Roles roles, @Nullable TextColumns text) {
    if (dataset.getClass().getName().contains(".connect.")) {
      throw new InvalidInputException(
          "this Dataset belongs to a Spark Connect session, which has no RDDs; use a classic"
              + " session (on Databricks, compute with dedicated access mode)");
    }
    if (dataset.isStreaming()) {
      throw new InvalidInputException("this Dataset is a stream; solve each batch of it instead");
    }
    List<Column> columns = new ArrayList<>(List.of(features(dataset, roles.features())));
    roles.labels().forEach(label -> columns.add(number(dataset, label)));
    Stream.of(roles.weight(), roles.forLoss().offset(), roles.forLoss().event())
        .filter(Objects::nonNull)
        .forEach(name -> columns.add(number(dataset, name)));
    Stream.of(roles.foldBy() == null ? null : roles.foldBy().name(), roles.forLoss().strata())
        .filter(Objects::nonNull)
        .forEach(name -> columns.add(column(dataset, name).cast("string")));
    if (text != null) {
      columns.add(column(dataset, text.columns().get(0)).cast("string"));
    }
    return dataset.select(columns.toArray(Column[]::new));
  }

  private static Column features(Dataset<Row> dataset, @Nullable String name) {
    if (name == null) {
      return functions.expr("cast(array() as array<double>)");
    }
    Column features = column(dataset, name);
    DataType type = typeOf(dataset, features);
    if (!type.equals(SQLDataTypes.VectorType())
        && !(type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      throw wrongType(name, type, "an ml.linalg vector or an array of numbers");
    }
    return features;
  }

  private static Column number(Dataset<Row> dataset, String name) {
    Column column = column(dataset, name);
    DataType type = typeOf(dataset, column);
    if (!(type instanceof NumericType || type instanceof BooleanType)) {
      throw wrongType(name, type, "numeric");
    }
    return column.cast("double");
  }

  /** A column of just this name, dots and all, or else whatever Spark makes of the name. */
  private static Column column(Dataset<Row> dataset, String name) {
    List<String> names = Arrays.asList(dataset.columns());
    Column column =
        functions.col(names.contains(name) ? "`" + name.replace("`", "``") + "`" : name);
    try {
      typeOf(dataset, column);
      return column;
    } catch (Exception e) {
      if (!(e instanceof AnalysisException)) {
        throw e;
      }
      throw new InvalidInputException(
          "the Dataset has no single column '%s'; its columns begin %s"
              .formatted(name, names.subList(0, Math.min(names.size(), 20))),
          e);
    }
  }

  private static DataType typeOf(Dataset<Row> dataset, Column column) {
    return dataset.select(column).schema().fields()[0].dataType();
  }

  private static InvalidInputException wrongType(String name, DataType type, String wanted) {
    return new InvalidInputException(
        "column '%s' must be %s, but is %s".formatted(name, wanted, type.simpleString()));
  }

  private static final class Reader implements Iterator<Documents> {
    private final Iterator<Row> rows;
    private final Roles roles;
    private final @Nullable TextColumns text;
    private final RowBlockBuilder builder;
    private long position;
    private int width;

    Reader(Iterator<Row> rows, Roles roles, @Nullable TextColumns text) {
      this.text = text;
      this.rows = rows;
      this.roles = roles;
      builder = new RowBlockBuilder(roles.weight() != null, this::place);
    }

    @Override
    public boolean hasNext() {
      return rows.hasNext();
    }

    @Override
    public Documents next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      List<String> documents = new ArrayList<>();
      long work = 0;
      while (rows.hasNext() && !builder.isFull() && work < Documents.MOST_WORK) {
        Row row = rows.next();
        position++;
        int size = addFeatures(present(row, 0, String.valueOf(roles.features())));
        if (position > 1 && size != width) {
          throw builder.refusal(
              "column '%s' has %s features, and %s in the rows before"
                  .formatted(roles.features(), size, width));
        }
        width = size;
        endRow(row);
        work += text == null ? 0 : addDocument(row, text, documents);
      }
      return new Documents(builder.build(width), documents);
    }

    /** Returns the work on it. */
    private int addDocument(Row row, TextColumns column, List<String> documents) {
      String document = Objects.requireNonNullElse(row.getString(row.size() - 1), "");
      documents.add(document);
      try {
        return column.phrasing().work(document, () -> "column '" + column.columns().get(0) + "'");
      } catch (BadValue tooLong) {
        throw tooLong.at(place());
      }
    }

    private void endRow(Row row) {
      int field = 1;
      for (String name : roles.labels()) {
        boolean optional = roles.labels().size() > 1;
        double label = optional && row.isNullAt(field) ? Double.NaN : numberAt(row, field, name);
        if (Double.isInfinite(label) || (Double.isNaN(label) && !optional)) {
          throw builder.refusal("the label is " + label);
        }
        builder.facts().label(field++ - 1, label);
      }
      double weight = roles.weight() == null ? 1 : numberAt(row, field++, roles.weight());
      LossColumns forLoss = roles.forLoss();
      RowFacts.Builder facts = builder.facts();
      if (forLoss.offset() != null) {
        double offset = numberAt(row, field++, forLoss.offset());
        if (!Double.isFinite(offset)) {
          throw builder.refusal("the offset is " + offset);
        }
        facts.offset(offset);
      }
      if (forLoss.event() != null) {
        double code = numberAt(row, field++, forLoss.event());
        if (code != 0 && code != 1) {
          throw builder.refusal(
              "column '%s' is %s. %s".formatted(forLoss.event(), code, EVENT_CODES));
        }
        facts.event(code);
      }
      if (roles.foldBy() != null) {
        try {
          facts.foldGroup(roles.foldBy().group(textAt(row, field++, roles.foldBy().name())));
        } catch (BadValue notATime) {
          throw builder.refusal("column " + notATime.getMessage());
        }
      }
      if (forLoss.strata() != null) {
        facts.stratum(LevelName.of(textAt(row, field, forLoss.strata())).intern());
      }
      builder.endRow(weight);
    }

    private double numberAt(Row row, int field, String name) {
      return present(row, field, name).getDouble(field);
    }

    private String textAt(Row row, int field, String name) {
      return present(row, field, name).getString(field);
    }

    /** Returns how many features the row has, zeros included. */
    private int addFeatures(Row row) {
      if (row.get(0) instanceof SparseVector sparse) {
        for (int k = 0; k < sparse.indices().length; k++) {
          builder.add(sparse.indices()[k], sparse.values()[k]);
        }
        return sparse.size();
      }
      if (row.get(0) instanceof Vector dense) {
        builder.addAll(dense.toArray());
        return dense.size();
      }
      int index = 0;
      for (Number value : row.<Number>getList(0)) {
        if (value == null) {
          throw builder.refusal("the feature at index " + index + " is null");
        }
        builder.add(index++, value.doubleValue());
      }
      return index;
    }

    private Row present(Row row, int field, String name) {
      if (row.isNullAt(field)) {
        throw builder.refusal("column '" + name + "' is null");
      }
      return row;
    }

    private String place() {
      return "row %s of partition %s (%slabel '%s'%s)"
          .formatted(
              position,
              TaskContext.getPartitionId(),
              roles.features() == null ? "" : "features '" + roles.features() + "', ",
              String.join("', '", roles.labels()),
              roles.weight() == null ? "" : ", weight '" + roles.weight() + "'");
    }
  }
}
