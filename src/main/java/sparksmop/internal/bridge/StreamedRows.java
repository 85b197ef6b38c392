package sparksmop.internal.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.Unchecked;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.options.Options;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.LocalDictionary;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.stage.StageRequest;
import sparksmop.internal.stage.Training;
import sparksmop.internal.stage.VectorNames;

/**
 * A DataFrame's rows, which the client of a Spark Connect session has fetched and sends on as
 * arrays.
 */
final class StreamedRows implements Training.TrainingData {
  private final StageRequest request;
  private final JsonNode header;
  private final MessageFraming frames;
  private @Nullable LocalDictionary dictionary;

  /**
   * A request first comes without its rows, so that all else is refused before they are fetched.
   */
  static final class RowsWanted extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  StreamedRows(StageRequest request, JsonNode header, MessageFraming frames) {
    this.request = request;
    this.header = header;
    this.frames = frames;
  }

  @Override
  public List<String> labels() {
    return request.labels();
  }

  @Override
  public ColumnSource open(@Nullable FoldColumn foldBy, Layout layout) {
    if (header.has("byColumn")) {
      request.stage().refuseColumnsOfRows(foldBy);
    }
    if (!header.has("rowArrays")) {
      throw new RowsWanted();
    }
    List<RowBlock> blocks = Unchecked.get(() -> ArrayRows.read(header, frames, foldBy));
    TextColumns texts = request.stage().texts();
    if (texts == null) {
      return LocalSources.open(blocks, layout);
    }
    List<Documents> documents = new ArrayList<>();
    // Each slice of rows is one block, and its documents follow all slices.
    for (RowBlock block : blocks) {
      List<String> own = Unchecked.get(frames::texts);
      own.forEach(document -> checkLength(document, texts));
      documents.add(new Documents(block, own));
    }
    dictionary = new LocalDictionary(documents, texts, request.stage().choices().text());
    return LocalSources.open(dictionary.blocks(), layout, dictionary.span());
  }

  @Override
  public VectorNames names(int[] used, int columns) {
    Map<Integer, String> attributes = new HashMap<>();
    header
        .path("attributeNames")
        .properties()
        .forEach(name -> attributes.put(Integer.valueOf(name.getKey()), name.getValue().asText()));
    VectorNames names =
        new VectorNames(request.stage().choices().get(Options.FEATURES_COL), attributes);
    if (dictionary != null) {
      names =
          names.withPhrases(
              Objects.requireNonNull(request.stage().texts()),
              dictionary.span(),
              used,
              dictionary::names);
    }
    String[] given = request.featureNames();
    return given == null ? names : names.replacedBy(given, used, columns);
  }

  private static void checkLength(String document, TextColumns texts) {
    try {
      texts.phrasing().work(document, () -> "column '" + texts.columns().get(0) + "'");
    } catch (BadValue tooLong) {
      throw tooLong.at("the DataFrame");
    }
  }
}
