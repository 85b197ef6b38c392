package sparksmop.internal.store;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.StoragePath;

/** Small made-up results, and ways to store them. */
public final class Results {
  private Results() {}

  /** One whose every file shows the mark. */
  static FitResult marked(int mark) {
    LinearModel model = new LinearModel(new long[] {mark}, new double[] {mark}, mark, 100, 0);
    return FitResult.start(model, mark, new long[] {mark});
  }

  /** Writes only the files that readers need, which keeps thousands of commits quick. */
  public static void commit(StoragePath output, boolean overwrite, int mark) throws IOException {
    FitResult result = marked(mark);
    Terms terms =
        ResultFiles.terms(
            List.of(result), used -> Arrays.stream(used).mapToObj(Integer::toString).toList());
    Destination.prepare(output, "solve", overwrite, FrontEnd.COMMAND_LINE)
        .commit(
            draft -> {
              draft.summarise(ResultFiles.figures(result));
              ResultFiles.model(draft, result, terms);
              draft.summarise(Map.of("mark", mark));
              draft.file("trace.txt", out -> out.write(mark));
            });
  }

  static void store(StoragePath output, FitResult result, List<String> names) throws IOException {
    Terms terms =
        ResultFiles.terms(
            List.of(result), used -> Arrays.stream(used).mapToObj(names::get).toList());
    Destination.prepare(output, "solve", false, FrontEnd.COMMAND_LINE)
        .commit(draft -> ResultFiles.write(draft, result, null, terms));
  }
}
