package sparksmop.bench.paper;

import java.util.function.UnaryOperator;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.problem.Budget;

/**
 * ADMM for the constrained problem. A step projects onto the graph {(x, Ax)} with a factor of AAᵀ,
 * then takes the prox of p in x and projects Ax onto the ball of radius rho about b.
 */
public final class Admm {
  /** The longest multiplier step that is known to converge. */
  private static final double GOLDEN_STEP = 1.618;

  private static final int MOST_STEPS = 100_000;
  private static final int CHECK_EVERY = 10;

  /** Penalties are rebalanced ever more rarely, so that they settle. */
  private static final double BALANCE_SPACING = 1.25;

  private static final double MOST_REBALANCING = 3;

  private final Columns columns;
  private final double rho;
  private final RowGram gram;
  private final Block coefficients;
  private final Block fit;

  public Admm(Columns columns, double rho) {
    this.columns = columns;
    this.rho = rho;
    gram = new RowGram(columns.matrix());
    double columnNorm = Math.sqrt(gram.trace() / columns.matrix().size());
    coefficients = new Block(columns.matrix().size(), columnNorm / Vectors.norm(columns.labels()));
    fit = new Block(columns.labels().length, 1 / (columnNorm * rho));
  }

  public Estimate solve(double tolerance, Budget budget) {
    double[] unitSteps = Vectors.filled(columns.matrix().size(), 1);
    UnaryOperator<double[]> inverse = gram.shiftedInverse(shift());
    double nextBalance = CHECK_EVERY;
    for (int step = 1; ; step++) {
      double[] x = coefficients.anchor();
      double[] v = fit.anchor();
      double[] y = inverse.apply(Vectors.plus(v, -1, columns.matrix().times(x)));
      double[] z = columns.matrix().transposeTimes(y);
      Vectors.add(1, z, x);
      Vectors.add(-shift(), y, v);
      coefficients.advance(
          x,
          point -> {
            double[] prox = new double[point.length];
            columns.gauge().prox(point, unitSteps, 1 / coefficients.penalty, prox);
            return prox;
          });
      fit.advance(v, this::ontoBall);
      if (step % CHECK_EVERY == 0) {
        Estimate estimate = columns.estimate(coefficients.value, y, z, rho, step);
        if (estimate.error() <= tolerance || step == MOST_STEPS || budget.expired()) {
          return estimate;
        }
      }
      if (step >= nextBalance) {
        nextBalance = BALANCE_SPACING * step + CHECK_EVERY;
        coefficients.balance(Vectors.norm(coefficients.value));
        fit.balance(rho);
        inverse = gram.shiftedInverse(shift());
      }
    }
  }

  private double shift() {
    return coefficients.penalty / fit.penalty;
  }

  private double[] ontoBall(double[] point) {
    double[] offset = Vectors.plus(point, -1, columns.labels());
    return Vectors.plus(columns.labels(), Math.min(1, rho / Vectors.norm(offset)), offset);
  }

  /** A copy of x or of Ax, with its penalty parameter and its multiplier over that. */
  private static final class Block {
    double penalty;
    double[] value;
    private double[] multiplier;
    private double[] previous;
    private double[] mismatch;

    Block(int size, double penalty) {
      this.penalty = penalty;
      value = new double[size];
      multiplier = new double[size];
    }

    double[] anchor() {
      return Vectors.plus(value, -1, multiplier);
    }

    void advance(double[] original, UnaryOperator<double[]> prox) {
      previous = value;
      value = prox.apply(Vectors.plus(original, 1, multiplier));
      mismatch = Vectors.plus(original, -1, value);
      Vectors.add(GOLDEN_STEP, mismatch, multiplier);
    }

    /** Moves the penalty towards equal relative primal and dual residuals. */
    void balance(double size) {
      double primal = Vectors.norm(mismatch) / size;
      double dual = Vectors.norm(Vectors.plus(value, -1, previous)) / Vectors.norm(multiplier);
      double factor =
          Math.max(1 / MOST_REBALANCING, Math.min(MOST_REBALANCING, Math.sqrt(primal / dual)));
      if (!Double.isNaN(factor)) {
        penalty *= factor;
        multiplier = Vectors.scaled(1 / factor, multiplier);
      }
    }
  }
}
