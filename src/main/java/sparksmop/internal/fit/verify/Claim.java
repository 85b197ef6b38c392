package sparksmop.internal.fit.verify;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksmop.Target;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;

/**
 * One label's answer, as {@link Verification} takes it.
 *
 * @param target null for a point of a default path, which is proved at its own rho
 * @param answer its dual vector is empty where none was kept
 * @param hasModel false for the end of a path that is out of reach, which keeps no coefficients
 */
public record Claim(@Nullable Target target, FitResult answer, boolean hasModel) {
  LinearModel refitOrModel() {
    return Objects.requireNonNullElse(answer.refitted(), answer.coefficients());
  }
}
