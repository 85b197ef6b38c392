package sparksmop.internal.options;

import java.io.Serializable;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.SquaredLoss;
import sparksmop.internal.matrix.rows.LossFacts;

/**
 * The columns that a loss reads beside the label. Null means that there is none.
 *
 * @param loss by whose rules the label is read
 */
public record LossColumns(
    @Nullable String offset, @Nullable String event, @Nullable String strata, LossFamily loss)
    implements Serializable {
  public static final LossColumns NONE = new LossColumns(null, null, null);

  /** For any number as a label. */
  public LossColumns(@Nullable String offset, @Nullable String event, @Nullable String strata) {
    this(offset, event, strata, new SquaredLoss());
  }

  /** These columns for a fit, which must be those that its loss takes. */
  public LossColumns forFitting(LossFamily loss) {
    if (loss.isSurvival() && event == null) {
      throw new InvalidInputException(
          "--loss %s needs --event, the column that says which times end in the event"
              .formatted(loss.name()));
    }
    if (!loss.isSurvival() && (event != null || strata != null)) {
      throw new InvalidInputException(
          (event != null ? "--event" : "--strata") + " has a meaning only with --loss cox");
    }
    return new LossColumns(offset, event, strata, loss);
  }

  /** A model's columns, under the names that the user gives them in new data. */
  public LossColumns renamedBy(LossColumns given) {
    return new LossColumns(
        renamed("--offset", offset, given.offset),
        renamed("--event", event, given.event),
        renamed("--strata", strata, given.strata));
  }

  private static @Nullable String renamed(
      String flag, @Nullable String fitted, @Nullable String given) {
    if (fitted == null && given != null) {
      throw new InvalidInputException(
          "the model was fitted without %s, so leave it out".formatted(flag));
    }
    return given == null ? fitted : given;
  }

  /** A count, a time or a class of 0, 1 and 2 is no code of PLINK's. */
  public boolean labelMayBeCaseControl() {
    return loss.takesNegativeLabels() && !loss.scoresEachClass();
  }

  public Stream<String> names() {
    return Stream.of(offset, event, strata).filter(Objects::nonNull);
  }

  /** Refuses an input that has passed over a column, as one does that is no table. */
  public void requireIn(LossFacts facts) {
    requireIn("--offset", offset, facts.offsets());
    requireIn("--event", event, facts.events());
    requireIn("--strata", strata, facts.strata());
  }

  private static void requireIn(String flag, @Nullable String name, @Nullable Object values) {
    if (name != null && values == null) {
      throw new InvalidInputException(
          "%s %s must be a column of the input's table, or of the table that --labels gives"
              .formatted(flag, name));
    }
  }
}
