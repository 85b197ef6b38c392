package sparksmop;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import sparksmop.PathSettings.Score;

/** Answers for falling values of rho. Not for implementing: later releases may add methods. */
public interface SolutionPath extends Serializable {
  /** The points solved, largest rho first. None is infeasible. */
  List<Solution> points();

  /** The proof that the next rho is out of reach, where that ended the path. */
  Optional<Solution> infeasibleTail();

  /** Present when folds were asked for and at least one point could be validated. */
  Optional<Validation> validation();

  /**
   * How each of {@link PathSettings#l1Ratios()} fared, the best first. This is the path of the
   * best.
   */
  default List<L1RatioTrial> l1RatioTrials() {
    return List.of();
  }

  /** Why there are no further points. */
  Stop stop();

  /** The same in a sentence, with its figures. */
  String stopReason();

  /** Sentences that name the points and folds that are missing or unproved, and say why. */
  List<String> warnings();

  /** How many full scans of the matrix the path and its folds took together. */
  int passes();

  double solveSeconds();

  /**
   * The best point on the path of one l1 ratio.
   *
   * @param score on held-out rows: the error, unless the path has another {@link Score}. NaN if no
   *     point was validated
   */
  record L1RatioTrial(double l1Ratio, double score, double standardError, int nonZeros)
      implements Serializable {}

  /** Why a path ended. Later releases may add values. */
  enum Stop {
    /** Every point of the given grid was solved. */
    END_OF_GRID,
    /** The validation error has clearly risen from its least. */
    ERROR_TURNED,
    /** The model explains nearly all of the label, so further points could only fit noise. */
    SATURATED,
    /** No coefficients give a much shorter residual, or the next rho is out of reach. */
    LEAST_RESIDUAL,
    /** The next point chooses more columns than {@link PathSettings#maxNonZeros()}. */
    MAX_NON_ZEROS,
    /** A limit on time, iterations or memory was met. Points are missing. */
    LIMIT
  }

  /**
   * The outcome of cross-validation.
   *
   * @param meanSquaredErrors on held-out rows, for each point; NaN where a fold did not solve it.
   *     For any other loss than the squared one, the mean deviance
   * @param standardErrors of those means, across the folds
   * @param minimum the index of the point with the best score
   * @param oneStandardError the index of the first point within one standard error of that
   * @param errorRates for a label of classes, each point's share of misclassified rows; else empty
   * @param areasUnderRoc for the logistic loss, each point's mean over the folds; else empty
   * @param concordances for the Cox loss, each point's Harrell's C in the same way; else empty
   * @param score by which the points were chosen
   * @param scores each point's, where that is not the error; else empty
   * @param scoreStandardErrors of those. A single fold gives none, and so NaN
   */
  record Validation(
      int folds,
      List<Double> meanSquaredErrors,
      List<Double> standardErrors,
      int minimum,
      int oneStandardError,
      List<Double> errorRates,
      List<Double> areasUnderRoc,
      List<Double> concordances,
      Score score,
      List<Double> scores,
      List<Double> scoreStandardErrors)
      implements Serializable {

    /** For two classes. */
    public Validation(
        int folds,
        List<Double> meanSquaredErrors,
        List<Double> standardErrors,
        int minimum,
        int oneStandardError,
        List<Double> errorRates,
        List<Double> areasUnderRoc) {
      this(
          folds,
          meanSquaredErrors,
          standardErrors,
          minimum,
          oneStandardError,
          errorRates,
          areasUnderRoc,
          List.of(),
          Score.ERROR,
          List.of(),
          List.of());
    }

    /** For least squares. */
    public Validation(
        int folds,
        List<Double> meanSquaredErrors,
        List<Double> standardErrors,
        int minimum,
        int oneStandardError) {
      this(
          folds,
          meanSquaredErrors,
          standardErrors,
          minimum,
          oneStandardError,
          List.of(),
          List.of());
    }
  }
}
