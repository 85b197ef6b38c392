package sparksmop.internal.run;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import sparksmop.Settings;
import sparksmop.folder.Output;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.StoragePath;

/** What a {@link FitRun} asks of the front end that calls it, and tells it. */
public interface Caller {
  /** A caller that shows no progress and no results, since its program gets those returned. */
  static Caller of(
      FrontEnd frontEnd,
      StoragePath.Finder places,
      Consumer<String> notes,
      Function<FitResult, String> advice) {
    return new Caller() {
      @Override
      public Destination prepare(Output output, String kind) throws IOException {
        return Destination.prepare(
            places.find(frontEnd.output, output.folder()), kind, output.overwrites(), frontEnd);
      }

      @Override
      public void note(String note) {
        notes.accept(note);
      }

      @Override
      public String advice(FitResult result) {
        return advice.apply(result);
      }
    };
  }

  /** Checks that a folder of this kind can be written. */
  Destination prepare(Output output, String kind) throws IOException;

  void note(String note);

  /** What can help an answer that did not converge. */
  String advice(FitResult result);

  /** What the summary lists as the run's settings. */
  default Map<String, Object> settings(Settings used) {
    return StoredProblem.outline(used);
  }

  /** For a path or a selection to keep up to date. */
  default RoundProgress round() {
    return new RoundProgress();
  }

  default void halvesDone(int done, int all) {}

  /** Is told of each label's result, once the folder is in place. */
  default void wrote(FitResult result, FitQuality quality, Terms terms) {}

  default void wrote(PathResult path, FitQuality quality, Terms terms) {}

  default void wrote(SelectionResult selection, String label, List<Locus> loci, Terms terms) {}

  /** The same for a path that has no point. */
  default void wroteEmpty(PathResult path) {}
}
