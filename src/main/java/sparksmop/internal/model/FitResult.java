package sparksmop.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Coefficients;
import sparksmop.Pass;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;

/**
 * A model, its proof, and the work that they took.
 *
 * @param warmStartColumns the ids of the chosen columns and of those nearest to being chosen
 */
public record FitResult(
    LinearModel coefficients,
    @Nullable LinearModel refitted,
    long[] warmStartColumns,
    Proof proof,
    Statistics statistics)
    implements Solution {
  /** A start from stored numbers, which claims nothing. A warm start reads only these three. */
  public static FitResult start(LinearModel coefficients, double lambda, long[] warmStartColumns) {
    return new FitResult(coefficients, null, warmStartColumns, Proof.none(lambda), Statistics.NONE);
  }

  /** The result that has these as its {@link LinearModel#outputs}, without their refits. */
  public static FitResult joined(List<FitResult> outputs) {
    FitResult first = outputs.get(0);
    int count = outputs.size();
    long[] near =
        IntStream.range(0, count)
            .boxed()
            .flatMapToLong(
                k -> Arrays.stream(outputs.get(k).warmStartColumns).map(id -> id * count + k))
            .toArray();
    return new FitResult(
        LinearModel.joined(outputs.stream().map(FitResult::coefficients).toList()),
        null,
        near,
        first.proof.withDual(
            RowVector.of(Vectors.joined(outputs.stream().map(FitResult::dual).toList())),
            Vectors.joined(outputs.stream().map(FitResult::dualTail).toList())),
        first.statistics);
  }

  /**
   * Each output's coefficients and part of the dual vector, with the figures of the joint proof.
   */
  public List<FitResult> byOutput() {
    int count = coefficients.outputs();
    return count == 1 ? List.of(this) : IntStream.range(0, count).mapToObj(this::output).toList();
  }

  FitResult output(int k) {
    int count = coefficients.outputs();
    int rows = proof.dual().length() / count;
    return new FitResult(
        coefficients.output(k),
        refitted == null ? null : refitted.output(k),
        Arrays.stream(warmStartColumns)
            .filter(id -> id % count == k)
            .map(id -> id / count)
            .toArray(),
        proof.withDual(
            new RowVector(rows, () -> Vectors.part(dual(), k, rows)),
            Vectors.part(proof.dualTail(), k, proof.dualTail().length / count)),
        statistics);
  }

  /** The same point, where its lower bound turned out not to cover every column. */
  public FitResult unproved() {
    return with(proof.withdrawn());
  }

  public FitResult with(Proof other) {
    return new FitResult(coefficients, refitted, warmStartColumns, other, statistics);
  }

  /** rho as a share of ‖b‖; NaN where that is 0. */
  public double rhoRatio() {
    return proof.labelNorm() > 0 ? proof.rho() / proof.labelNorm() : Double.NaN;
  }

  @Override
  public Optional<Coefficients> refit() {
    return Optional.ofNullable(refitted);
  }

  @Override
  public Status status() {
    return proof.status();
  }

  @Override
  public double objective() {
    return proof.objective();
  }

  @Override
  public double lowerBound() {
    return proof.lowerBound();
  }

  @Override
  public double relativeGap() {
    return proof.relativeGap();
  }

  @Override
  public double residualNorm() {
    return proof.residualNorm();
  }

  @Override
  public double rho() {
    return proof.rho();
  }

  @Override
  public double lambda() {
    return proof.lambda();
  }

  @Override
  public double lambdaMax() {
    return proof.lambdaMax();
  }

  @Override
  public double[] dual() {
    return proof.dual().toArray();
  }

  @Override
  public double[] dualTail() {
    return proof.dualTail().clone();
  }

  @Override
  public int passes() {
    return statistics.passes();
  }

  @Override
  public double solveSeconds() {
    return statistics.solveSeconds();
  }

  @Override
  public List<Pass> history() {
    return statistics.history();
  }

  /**
   * The method that found it, as results spell it. Empty for one that an earlier release stored.
   */
  public Optional<String> solver() {
    return Optional.ofNullable(statistics.method()).map(Method::word);
  }
}
