package sparksmop.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.CodedVector;
import sparksmop.internal.linalg.coded.PlainVector;
import sparksmop.internal.matrix.Column;

/**
 * The rows under their weights: D, the diagonal of the weights' roots, and P, which projects out
 * the free vectors (the intercept and the unpenalised columns).
 *
 * <p>With K labels, a vector of the rows lists one label's after another. Each label has its own
 * coefficient for each free vector, and that of vector i and label k is number i·K + k.
 */
public final class WeightedSpace {
  /** From so many rows on, fits share a dense column. Of a shorter one, a copy is the faster. */
  private static final int LONG = 2048;

  private final double[] weights;
  private final double[] roots;
  private final double[] inverseRoots;
  private final boolean unweighted;
  private final double totalWeight;
  private final List<double[]> free;
  private final int height;

  /** Each label's span of the weighted free vectors. Those with the first's weights share one. */
  private final List<Subspace> spans = new ArrayList<>();

  /** The roots that all labels share; null if they differ. */
  private final double @Nullable [] sharedRoots;

  /** The free vectors are dense and not weighted, and as long as one label. */
  public WeightedSpace(double[] weights, List<double[]> free, int labels) {
    this.weights = weights;
    this.free = free;
    height = weights.length / labels;
    roots = Vectors.roots(weights);
    boolean zeroOrOne = Arrays.equals(roots, weights);
    inverseRoots =
        zeroOrOne ? roots : Arrays.stream(roots).map(root -> root > 0 ? 1 / root : 0).toArray();
    unweighted = Arrays.stream(weights).allMatch(weight -> weight == 1);
    totalWeight = Vectors.sumOfMagnitudes(weights);
    double[] first = part(roots, 0);
    for (int label = 0; label < labels; label++) {
      double[] own = part(roots, label);
      spans.add(
          label > 0 && Arrays.equals(own, first)
              ? spans.get(0)
              : new Subspace(free.stream().map(v -> Vectors.times(own, v)).toList()));
    }
    sharedRoots = spans.stream().allMatch(spans.get(0)::equals) ? first : null;
  }

  /** One label's span of the free vectors under other roots, which are 0 in the same rows. */
  Subspace spanUnder(double[] otherRoots, int label) {
    // Under very unequal weights, rounding would make a dependent vector look independent.
    return new Subspace(
        IntStream.range(0, free.size())
            .mapToObj(
                i ->
                    spans.get(label).isSpanning(i)
                        ? Vectors.times(otherRoots, free.get(i))
                        : new double[height])
            .toList());
  }

  /** The same free vectors, with the weight 0 in these rows. */
  public WeightedSpace without(int[] rows) {
    double[] rest = weights.clone();
    Vectors.scatter(new double[rows.length], rows, rest);
    return new WeightedSpace(rest, free, labels());
  }

  public int labels() {
    return spans.size();
  }

  /** What P removes from one label's rows. */
  public Subspace span(int label) {
    return spans.get(label);
  }

  /** Whether every label has the same weights, and so the same {@link #vector} for a column. */
  public boolean isSharedByLabels() {
    return sharedRoots != null;
  }

  /** One label's rows of a vector; the same array if there is only one label. */
  public double[] part(double[] v, int label) {
    return Vectors.part(v, label, height);
  }

  /** The free vectors, not weighted. Not to be written to. */
  public List<double[]> free() {
    return free;
  }

  /** Not to be written to. */
  public double[] weights() {
    return weights;
  }

  double totalWeight() {
    return totalWeight;
  }

  /** The diagonal of D. Not to be written to. */
  public double[] roots() {
    return roots;
  }

  /** The dimension of the space that residuals lie in. */
  public int degreesOfFreedom() {
    return Vectors.support(roots).length - spans.stream().mapToInt(Subspace::rank).sum();
  }

  /** Dv. */
  public double[] weighted(double[] v) {
    return Vectors.times(roots, v);
  }

  /** D⁻¹v, with 0 in rows of weight 0. */
  public double[] unweighted(double[] v) {
    return Vectors.times(inverseRoots, v);
  }

  /** PDv, which is exactly 0 for a label that the free vectors explain to rounding. */
  public double[] projected(double[] v) {
    return changeByLabel(weighted(v), (own, label) -> spans.get(label).absorb(own));
  }

  /** Moves a weighted vector into the space that residuals lie in. */
  public void confine(double[] y) {
    for (int i = 0; i < y.length && !unweighted; i++) {
      y[i] = roots[i] > 0 ? y[i] : 0;
    }
    changeByLabel(y, (own, label) -> spans.get(label).removeFrom(own));
  }

  /** The free coefficients that fit v by weighted least squares. */
  public double[] fit(double[] v) {
    return freeByLabel(
        label -> spans.get(label).fit(Vectors.times(part(roots, label), part(v, label))));
  }

  /** Free coefficients that are all 0. */
  public double[] noFree() {
    return new double[free.size() * labels()];
  }

  /** All free coefficients, from each label's. */
  public double[] freeByLabel(IntFunction<double[]> ofLabel) {
    return Vectors.interleaved(
        IntStream.range(0, labels()).mapToObj(ofLabel).toArray(double[][]::new));
  }

  /** A vector of the rows, from each label's part. */
  public double[] byLabel(IntFunction<double[]> ofLabel) {
    return labels() == 1
        ? ofLabel.apply(0)
        : Vectors.joined(IntStream.range(0, labels()).mapToObj(ofLabel).toList());
  }

  /** The sum of the free vectors times these coefficients. */
  public double[] combination(double[] coefficients) {
    return addCombination(coefficients, new double[roots.length]);
  }

  /** Adds that sum to v, and returns v. */
  public double[] addCombination(double[] coefficients, double[] v) {
    return changeByLabel(
        v,
        (sum, label) -> {
          for (int i = 0; i < free.size(); i++) {
            Vectors.add(coefficients[i * labels() + label], free.get(i), sum);
          }
        });
  }

  /** The weighted vector that P removes whole, and that has a given product with each free one. */
  public double[] withProducts(ToDoubleBiFunction<double[], Integer> productOfVectorAndLabel) {
    return changeByLabel(
        new double[roots.length],
        (sum, label) -> {
          double[] products =
              free.stream()
                  .mapToDouble(v -> productOfVectorAndLabel.applyAsDouble(v, label))
                  .toArray();
          Vectors.add(1, spans.get(label).withProducts(products, height), sum);
        });
  }

  /** Changes each label's part of v in place, and returns v. */
  double[] changeByLabel(double[] v, ObjIntConsumer<double[]> change) {
    if (labels() == 1) {
      change.accept(v, 0);
      return v;
    }
    double[] own = new double[height];
    for (int label = 0; label < labels(); label++) {
      System.arraycopy(v, label * height, own, 0, height);
      change.accept(own, label);
      System.arraycopy(own, 0, v, label * height, height);
    }
    return v;
  }

  /** PD · column · factor, on one label's rows. */
  public DesignVector vector(Column column, double factor, int label) {
    CodedVector coded = column.coded();
    if (coded != null && sharedRoots != null) {
      return DesignVector.of(column.id(), coded, factor, sharedRoots, spans.get(label));
    }
    int[] rows = column.rows();
    double[] values = column.values();
    boolean rescaled = factor != 1 || !unweighted;
    if (rows == null && height >= LONG && sharedRoots != null && (rescaled || !free.isEmpty())) {
      return DesignVector.of(
          column.id(), new PlainVector(values, 0), factor, sharedRoots, spans.get(label));
    }
    if (rescaled) {
      values = Vectors.scaled(factor, values);
      for (int k = 0; k < values.length; k++) {
        values[k] *= roots[label * height + (rows == null ? k : rows[k])];
      }
    }
    return DesignVector.of(column.id(), height, rows, values, spans.get(label));
  }

  /** These vectors as a matrix, given the label of each. */
  public ThinMatrix matrix(DesignVector[] vectors, IntUnaryOperator labelOf) {
    return ThinMatrix.of(height, vectors, labelOf, spans);
  }
}
