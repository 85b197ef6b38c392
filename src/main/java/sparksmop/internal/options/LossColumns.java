package sparksmop.internal.options;

import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.rows.LossFacts;

/**
 * The columns that a loss reads beside the label. Null means that there is none.
 *
 * @param refusingNegative the name of a loss that takes no negative label
 */
public record LossColumns(
    @Nullable String offset,
    @Nullable String event,
    @Nullable String strata,
    @Nullable String refusingNegative) {
  public static final LossColumns NONE = new LossColumns(null, null, null, null);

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
    return new LossColumns(offset, event, strata, loss.takesNegativeLabels() ? null : loss.name());
  }

  /** A model's columns, under the names that the user gives them in new data. */
  public LossColumns renamedBy(LossColumns given) {
    return new LossColumns(
        renamed("--offset", offset, given.offset),
        renamed("--event", event, given.event),
        renamed("--strata", strata, given.strata),
        null);
  }

  private static @Nullable String renamed(
      String flag, @Nullable String fitted, @Nullable String given) {
    if (fitted == null && given != null) {
      throw new InvalidInputException(
          "the model was fitted without %s, so leave it out".formatted(flag));
    }
    return given == null ? fitted : given;
  }

  /** A count or a time of 0, 1 and 2 is no code of PLINK's. */
  public boolean labelMayBeCaseControl() {
    return refusingNegative == null;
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
