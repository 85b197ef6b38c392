package sparksmop;

import java.io.Serializable;

/**
 * How far a path has come. Folds advance together, so each has done all the points counted.
 *
 * @param points how many are done, on all rows and in every fold
 * @param folds 0 without cross-validation
 * @param rhoRatio of the last point done
 * @param nonZeros of that point
 * @param validationError of that point; NaN where it has none
 * @param seconds since the path began
 */
public record PathProgress(
    int points,
    int folds,
    double rhoRatio,
    int nonZeros,
    double validationError,
    int passes,
    double seconds)
    implements Serializable {}
