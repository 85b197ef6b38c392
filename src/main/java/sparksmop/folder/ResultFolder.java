package sparksmop.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.Coefficients;
import sparksmop.Loss;
import sparksmop.Status;
import sparksmop.internal.Unchecked;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.HadoopPath;
import sparksmop.internal.store.folder.StoragePath;

/** The models in a folder that any front end wrote for a solve or a path. Immutable. */
public final class ResultFolder {
  private final StoragePath place;
  private final @Nullable String point;
  private final boolean refit;
  private final List<StoredResult> results;

  /**
   * One label's model, or under the multinomial loss one class's.
   *
   * @param classes the label's; a logistic model gives the log-odds of the second
   * @param names of the coefficients, in their order
   */
  public record Model(
      String label,
      Loss loss,
      List<String> classes,
      Status status,
      Coefficients coefficients,
      List<String> names) {}

  private ResultFolder(StoragePath place, @Nullable String point, boolean refit) {
    this.place = place;
    this.point = point;
    this.refit = refit;
    results = Unchecked.get(() -> StoredResult.readAll(place, point, refit));
  }

  /** On any Hadoop file system. A path is opened at the point that it chose. */
  public static ResultFolder open(String folder) {
    return new ResultFolder(Unchecked.get(() -> HadoopPath.find("folder", folder)), null, false);
  }

  /** Another point of a path: "min", "1se" or its number. */
  public ResultFolder atPoint(String point) {
    return new ResultFolder(place, point, refit);
  }

  /** The least-squares coefficients of a fit that had a refit. */
  public ResultFolder refitted() {
    return new ResultFolder(place, point, true);
  }

  /** In the order of {@link sparksmop.Smop#solveAll}. */
  public List<Model> models() {
    return results.stream().flatMap(ResultFolder::models).toList();
  }

  /** A self-contained web page for each label. */
  public List<String> reportsHtml() {
    return results.stream()
        .map(result -> new String(Unchecked.get(() -> result.report().read()), UTF_8))
        .toList();
  }

  private static Stream<Model> models(StoredResult result) {
    List<LinearModel> outputs = result.model().byOutput();
    return outputs.stream()
        .map(
            model ->
                new Model(
                    result.label(),
                    Loss.valueOf(result.loss().name().toUpperCase(Locale.ROOT)),
                    result.classes(),
                    Status.valueOf(result.status().toUpperCase(Locale.ROOT)),
                    model,
                    Arrays.stream(model.indices())
                        .mapToObj(column -> result.terms().name(column * outputs.size()))
                        .toList()));
  }
}
