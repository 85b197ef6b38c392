package sparksmop.internal.penalty;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Scoring;

/**
 * p(x) = α Σ |x| + r Σ x²/2, for α in (0, 1). The ridge r is 1 − α, over the label's scale if that
 * is to be taken out.
 *
 * <p>Its proof is that of a weighted l1 norm: since u²/2 ≥ |x||u| − x²/2 for any x, p(u) is at
 * least Σ (α + r|x|)·|u| − r‖x‖²/2, with equality at u = x. A column outside the pool has the
 * weight α, so the l1 scan serves.
 */
public record ElasticNet(double l1Ratio, double ridge, L1 l1) implements Gauge {
  @Override
  public Gauge on(long[] ids) {
    return this;
  }

  /**
   * The penalty that gives the same model for a label of this scale as this one does at the scale
   * 1.
   */
  public ElasticNet forScale(double scale) {
    return new ElasticNet(l1Ratio, ridge / scale, l1);
  }

  @Override
  public double value(double[] x) {
    return l1Ratio * l1.value(x) + ridge() * Vectors.dot(x, x) / 2;
  }

  @Override
  public void prox(double[] v, double[] steps, double lambda, double[] u) {
    l1.prox(v, steps, lambda * l1Ratio, u);
    for (int j = 0; j < u.length; j++) {
      u[j] /= 1 + lambda * ridge() * steps[j];
    }
  }

  @Override
  public Face face(double[] x) {
    return l1.face(x).withRidge(l1Ratio, ridge());
  }

  @Override
  public @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit) {
    Face wider = l1.widen(face, z, lambda * l1Ratio, slack, norms, limit);
    return wider == null ? null : wider.withRidge(l1Ratio, ridge());
  }

  @Override
  public boolean isSeparable() {
    return true;
  }

  @Override
  public double[] scores(double[] z) {
    return l1.scores(z);
  }

  @Override
  public Scoring scoring() {
    return l1.scoring();
  }

  @Override
  public double entryLevel(long chosen) {
    return l1Ratio;
  }

  @Override
  public Norm tangentAt(double[] x) {
    double[] factors = new double[x.length];
    Arrays.setAll(factors, j -> 1 + ridge() * Math.abs(x[j]) / l1Ratio);
    return new Tangent(l1Ratio, l1, factors, ridge() * Vectors.dot(x, x) / 2);
  }

  /**
   * Where short columns need huge coefficients, the long columns' tiny ones add nothing to p, and
   * yet their rounding sets the polar. A tangent further from 0 gives them far larger weights.
   */
  @Override
  public Norm tangentFor(double[] x, double[] z, double share) {
    double least = Math.sqrt(2 * share * value(x) / (ridge() * Math.max(1, x.length)));
    Norm at = tangentAt(x);
    Norm beyond = tangentAt(Arrays.stream(x).map(v -> Math.max(Math.abs(v), least)).toArray());
    return beyond.polar(z) * (1 + share) < at.polar(z) ? beyond : at;
  }

  /** α Σ factor · |x|, where a column outside the pool has the factor 1. */
  private record Tangent(double l1Ratio, L1 l1, double[] factors, double overstatement)
      implements Norm {
    @Override
    public double value(double[] x) {
      return l1Ratio * l1.value(Vectors.times(factors, x));
    }

    @Override
    public double[] scores(double[] z) {
      return l1.scores(Vectors.over(z, factors));
    }

    @Override
    public Scoring scoring() {
      return l1.scoring();
    }

    @Override
    public double entryLevel(long chosen) {
      return l1Ratio;
    }
  }
}
