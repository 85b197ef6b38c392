package sparksmop.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.CountVectorizerModel;
import org.apache.spark.ml.feature.NGram;
import org.apache.spark.ml.feature.RegexTokenizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.TableOptions;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.phrase.Phrasing;
import sparksmop.internal.phrase.TextFitting;

/** Counts the phrases of a CSV file's column "text", from the file to a cached matrix. */
final class Texts {
  private Texts() {}

  static Map<String, Object> load(SparkSession spark, Request request) {
    TextFitting fitting = new TextFitting(Phrasing.of("blanks", request.ngrams(), "log"), 1, false);
    List<String> none = List.of();
    InputOptions options =
        InputOptions.of(request.file())
            .remembering(Encoding.of(List.of(Label.numeric("rating")), false))
            .with(
                new TableOptions(
                    List.of("text"),
                    none,
                    none,
                    none,
                    none,
                    null,
                    false,
                    List.of("text"),
                    fitting));
    long start = System.nanoTime();
    try (Input input = Inputs.read(spark, options);
        ColumnSource source = input.open(request.layout())) {
      return reply(start, source.columns());
    }
  }

  /** The rows are spread over the cores first, since one task reads an archive. */
  static Map<String, Object> countWithMllib(SparkSession spark, Request request) {
    long start = System.nanoTime();
    Dataset<Row> rows =
        spark
            .read()
            .option("header", true)
            .option("escape", "\"")
            .csv(request.file())
            .repartition(spark.sparkContext().defaultParallelism());
    rows = new RegexTokenizer().setInputCol("text").setOutputCol("n1").transform(rows);
    List<String> lengths = new ArrayList<>(List.of("n1"));
    for (int n = 2; n <= request.ngrams(); n++) {
      lengths.add("n" + n);
      rows = new NGram().setN(n).setInputCol("n1").setOutputCol("n" + n).transform(rows);
    }
    rows = rows.selectExpr("rating", "concat(" + String.join(", ", lengths) + ") as phrases");
    CountVectorizerModel counter =
        new CountVectorizer()
            .setInputCol("phrases")
            .setOutputCol("features")
            .setVocabSize(Integer.MAX_VALUE / 4)
            .fit(rows);
    counter.transform(rows).select("rating", "features").cache().count();
    return reply(start, counter.vocabulary().length);
  }

  private static Map<String, Object> reply(long start, long columns) {
    return Map.of("seconds", Stopwatch.secondsSince(start), "columns", columns, "finished", true);
  }
}
