package sparksmop.internal.penalty;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Scoring;

/** p(x) = Σ |x|. */
public record L1(Scoring scoring) implements Gauge {

  public L1(boolean nonNegative) {
    this(new Scoring(nonNegative, 0, true));
  }

  @Override
  public Gauge on(long[] ids) {
    return this;
  }

  @Override
  public double value(double[] x) {
    return Vectors.sumOfMagnitudes(x);
  }

  @Override
  public void prox(double[] v, double[] steps, double lambda, double[] u) {
    for (int j = 0; j < v.length; j++) {
      double size = scoring.ofColumn(v[j]) - lambda * steps[j];
      u[j] = size > 0 ? Math.copySign(size, v[j]) : 0;
    }
  }

  @Override
  public Face face(double[] x) {
    int[] support = Vectors.support(x);
    Face.Builder face = new Face.Builder(support.length);
    for (int j : support) {
      face.addMember(j, x[j]);
      face.endDirection(Math.abs(x[j]), 1);
    }
    return face.build();
  }

  @Override
  public boolean isSeparable() {
    return true;
  }

  @Override
  public double[] scores(double[] z) {
    double[] scores = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      scores[j] = scoring.ofColumn(z[j]);
    }
    return scores;
  }

  @Override
  public boolean ignoresCopies() {
    return true;
  }

  @Override
  public @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit) {
    double[] gains = scores(z);
    for (int j = 0; j < z.length; j++) {
      gains[j] = (gains[j] - lambda - slack[j]) / norms[j];
    }
    for (int j : face.members()) {
      gains[j] = 0;
    }
    int[] entering = Ranking.above(0, gains);
    int count = Math.min(limit, entering.length);
    if (count == 0) {
      return null;
    }
    Face.Builder wider = new Face.Builder(face.size() + count);
    for (int c = 0; c < face.size(); c++) {
      wider.addMembers(face, c);
      wider.endDirection(face.levels()[c], 1);
    }
    for (int i = 0; i < count; i++) {
      wider.addMember(entering[i], z[entering[i]]);
      wider.endDirection(0, 1);
    }
    return wider.build();
  }
}
