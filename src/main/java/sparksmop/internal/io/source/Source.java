package sparksmop.internal.io.source;

import sparksmop.internal.io.PredictionInput;

/** An input of one kind, found but not yet read. */
public interface Source {
  Input forFitting();

  PredictionInput forPrediction(ModelColumns model);
}
