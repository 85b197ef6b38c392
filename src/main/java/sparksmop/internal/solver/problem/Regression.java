package sparksmop.internal.solver.problem;

import sparksmop.Settings;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;

/**
 * What is to be fitted: one label, or several that are fitted as one, under a loss and settings.
 */
public record Regression(ColumnSource source, LossFamily loss, Settings settings) {

  /** Under the loss that the settings name. */
  public static Regression of(ColumnSource source, Settings settings) {
    return new Regression(source, LossFamily.of(settings.loss()), settings);
  }

  public Regression with(Settings others) {
    return new Regression(source, loss, others);
  }

  /** Least squares on the same labels, with nothing but the intercept of these settings. */
  public Regression plain() {
    return of(source, Settings.defaults().withIntercept(settings.intercept()));
  }
}
