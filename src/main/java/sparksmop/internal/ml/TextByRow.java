package sparksmop.internal.ml;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.phrase.TextFitting;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.internal.spark.text.PhraseDictionary;
import sparksmop.internal.stage.Training;
import sparksmop.internal.stage.VectorNames;

/** A Dataset with a document in each row, and maybe a vector of features before its phrases. */
public final class TextByRow implements Training.TrainingData {
  private final FeaturesByRow rows;
  private @Nullable PhraseDictionary dictionary;

  public TextByRow(FeaturesByRow rows) {
    this.rows = rows;
  }

  @Override
  public List<String> labels() {
    return rows.labels();
  }

  /** The dictionary lasts until the source is closed. */
  @Override
  public ColumnSource open(@Nullable FoldColumn foldBy, Layout layout) {
    TextFitting fitting = ParamRules.choices(rows.stage()).text();
    TextColumns text = Objects.requireNonNull(ParamRules.stage(rows.stage()).texts());
    PhraseDictionary made =
        PhraseDictionary.of(
            DatasetRows.documents(rows.dataset(), rows.roles(foldBy), text),
            text.columns(),
            fitting);
    dictionary = made;
    try {
      ColumnSource source =
          SparkSources.open(new Rows(made.blocks(), true, false, made.span()), layout);
      made.releaseRows();
      return RelabelledSource.closing(
          source,
          () -> {
            try (made) {
              source.close();
            }
          });
    } catch (Throwable failure) {
      made.close();
      throw failure;
    }
  }

  @Override
  public VectorNames names(int[] inputs, int columns) {
    PhraseDictionary made = Objects.requireNonNull(dictionary);
    VectorNames names =
        AttributeNames.of(rows.dataset().schema(), rows.stage())
            .withPhrases(
                made.texts(),
                made.span(),
                inputs,
                phrases -> SparkFailures.unwrapping(() -> made.names(phrases)));
    return rows.featureNames() == null
        ? names
        : names.replacedBy(rows.featureNames(), inputs, columns);
  }
}
