package sparksmop.internal.io.source;

/** An input of one kind, found but not yet read. */
public interface Source {
  Input forFitting();

  PredictionInput forPrediction(ModelColumns model);
}
