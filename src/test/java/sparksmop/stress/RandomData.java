package sparksmop.stress;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.internal.matrix.rows.LossFacts;

/** Small, awkward data, held by column. */
record RandomData(double[][] columns, double[] labels, double[] weights, LossFacts facts) {
  RandomData(double[][] columns, double[] labels, double[] weights) {
    this(columns, labels, weights, LossFacts.NONE);
  }

  private enum Entries {
    GAUSSIAN,
    SPARSE,
    INTEGER,
    CORRELATED,
    LOW_RANK
  }

  private enum Scales {
    UNIT_SCALE,
    OVERALL_SCALE,
    MIXED_SCALES
  }

  private enum Labels {
    EXACT_FIT,
    NOISY_FIT,
    PURE_NOISE
  }

  /** Column scales span 10 to the power of ±decades. */
  static RandomData draw(Dice dice, int rows, int width, double decades) {
    double[][] columns = entries(dice, dice.pick(Entries.class), rows, width);
    spoil(dice, columns);
    double[] labels = labels(dice, columns);
    Scales scales = dice.pick(Scales.class);
    double overall = scales == Scales.UNIT_SCALE ? 1 : dice.powerOfTen(-decades, decades);
    for (int j = 0; j < width; j++) {
      double scale = scales == Scales.MIXED_SCALES ? dice.powerOfTen(-decades, decades) : overall;
      columns[j] = scaled(scale, columns[j]);
    }
    if (dice.has("repeated columns", 3)) {
      for (int copies = dice.between(1, width); copies > 0; copies--) {
        double[] original = columns[dice.between(0, width - 1)];
        columns[dice.between(0, width - 1)] = scaled(dice.oneIn(4) ? -1 : 1, original);
      }
    }
    return new RandomData(columns, labels, weights(dice, rows));
  }

  /** With other labels of the same kinds, but of a size like that of the first. */
  RandomData relabelled(Dice dice) {
    double[][] unit =
        Arrays.stream(columns)
            .map(column -> scaled(1 / Math.max(1e-100, Exact.norm(column)), column))
            .toArray(double[][]::new);
    double[] others = labels(dice, unit);
    double scale =
        dice.powerOfTen(-1, 1) * Exact.norm(labels) / Math.max(1e-100, Exact.norm(others));
    return new RandomData(columns, scaled(scale, others), weights);
  }

  /** With the labels cut at one of their values, and both classes among the rows that count. */
  RandomData inTwoClasses(Dice dice) {
    double cut = labels[dice.between(0, labels.length - 1)];
    int flips = dice.has("flipped classes", 2) ? 5 : Integer.MAX_VALUE;
    double[] classes =
        Arrays.stream(labels).map(label -> label > cut != dice.oneIn(flips) ? 1 : 0).toArray();
    classes[1] = 1 - classes[0];
    double[] used = weights.clone();
    Arrays.fill(used, 0, 2, 1);
    return new RandomData(columns, classes, used);
  }

  /** With the labels cut into two to five classes, all of them among the rows that count. */
  RandomData inClasses(Dice dice) {
    int count = dice.between(2, Math.min(5, labels.length));
    dice.note(count + " classes");
    int changes = dice.has("changed classes", 2) ? 5 : Integer.MAX_VALUE;
    double[] classes =
        Arrays.stream(ranks())
            .map(
                rank -> dice.oneIn(changes) ? dice.between(0, count - 1) : Math.floor(rank * count))
            .toArray();
    double[] used = weights.clone();
    for (int k = 0; k < count; k++) {
      classes[k] = k;
      used[k] = 1;
    }
    return new RandomData(columns, classes, used);
  }

  /** With counts that rise with the labels. The first is above 0, and has a weight. */
  RandomData asCounts(Dice dice, boolean mayHaveOffsets) {
    double scale = dice.powerOfTen(-0.5, 3);
    double spread = dice.uniform(0.5, 6);
    boolean whole = !dice.has("fractions", 4);
    double[] counts =
        Arrays.stream(ranks())
            .map(rank -> scale * Math.exp(spread * (rank - 0.5)))
            .map(mean -> whole ? Math.floor(mean) : mean)
            .toArray();
    counts[0]++;
    double[] used = weights.clone();
    used[0] = 1;
    return new RandomData(
        columns, counts, used, new LossFacts(mayHaveOffsets ? offsets(dice) : null, null, null));
  }

  /** With times that fall with the labels. The first ends in the event, and has a weight. */
  RandomData asTimes(Dice dice) {
    int steps = dice.has("ties", 2) ? dice.between(1, 8) : labels.length;
    double[] times = Arrays.stream(ranks()).map(rank -> Math.floor((1 - rank) * steps)).toArray();
    int censored = dice.between(2, 6);
    double[] events = Dice.vector(times.length, () -> dice.oneIn(censored) ? 0 : 1);
    events[0] = 1;
    double[] used = weights.clone();
    used[0] = 1;
    String[] strata =
        dice.has("strata", 3)
            ? Stream.generate(() -> "site " + dice.between(0, 2))
                .limit(times.length)
                .toArray(String[]::new)
            : null;
    return new RandomData(columns, times, used, new LossFacts(offsets(dice), events, strata));
  }

  private double[] offsets(Dice dice) {
    return dice.has("row offsets", 4) ? Dice.vector(labels.length, dice::gaussian) : null;
  }

  /** For each label, the share of the labels that are below it. */
  private double[] ranks() {
    return Arrays.stream(labels)
        .map(
            label ->
                (double) Arrays.stream(labels).filter(other -> other < label).count()
                    / labels.length)
        .toArray();
  }

  /** Whether a class has only one row that counts, which some fold then lacks. */
  boolean hasLoneClass() {
    return IntStream.of(0, 1)
        .anyMatch(
            label ->
                IntStream.range(0, labels.length)
                        .filter(i -> weights[i] > 0 && labels[i] == label)
                        .count()
                    == 1);
  }

  /**
   * With columns up to 1e10 times further from 0 than they are wide, as times since an epoch are.
   * They are first rounded to a grid, so that moving them is exact.
   */
  RandomData farFromZero(Dice dice) {
    double[][] moved = columns.clone();
    for (int j = 0; j < moved.length; j++) {
      int size = Math.getExponent(Math.max(1e-100, Exact.norm(columns[j])));
      double grid = Math.scalb(1.0, size - 16);
      double offset =
          dice.oneIn(4)
              ? 0
              : grid * Math.rint(65536 * dice.powerOfTen(4, 10)) * (dice.oneIn(4) ? -1 : 1);
      moved[j] =
          Arrays.stream(columns[j]).map(value -> grid * Math.rint(value / grid) + offset).toArray();
    }
    return new RandomData(moved, labels, weights);
  }

  private static double[][] entries(Dice dice, Entries entries, int rows, int width) {
    double[][] factors = new double[dice.between(1, Math.max(1, Math.min(rows, width) - 1))][];
    Arrays.setAll(factors, k -> Dice.vector(rows, dice::gaussian));
    double spread = dice.powerOfTen(-3, 0);
    double[][] columns = new double[width][];
    for (int j = 0; j < width; j++) {
      columns[j] =
          switch (entries) {
            case GAUSSIAN -> Dice.vector(rows, dice::gaussian);
            case SPARSE -> Dice.vector(rows, () -> dice.oneIn(5) ? dice.gaussian() : 0);
            case INTEGER -> Dice.vector(rows, () -> dice.between(-1, 1));
            case CORRELATED ->
                Arrays.stream(factors[0]).map(v -> v + spread * dice.gaussian()).toArray();
            case LOW_RANK -> combination(factors, Dice.vector(factors.length, dice::gaussian));
          };
    }
    return columns;
  }

  private static void spoil(Dice dice, double[][] columns) {
    if (dice.has("offsets", 6)) {
      for (int j = 0; j < columns.length; j++) {
        double offset = dice.powerOfTen(-1, 3);
        columns[j] = Arrays.stream(columns[j]).map(v -> v + offset).toArray();
      }
    }
    if (dice.has("a constant column", 5)) {
      Arrays.fill(columns[dice.between(0, columns.length - 1)], dice.gaussian());
    }
    if (dice.has("an empty column", 5)) {
      Arrays.fill(columns[dice.between(0, columns.length - 1)], 0);
    }
  }

  private static double[] labels(Dice dice, double[][] columns) {
    Labels kind = dice.pick(Labels.class);
    double[] truth = new double[columns.length];
    for (int terms = kind == Labels.PURE_NOISE ? 0 : dice.between(1, 5); terms > 0; terms--) {
      truth[dice.between(0, truth.length - 1)] = dice.uniform(-1, 2);
    }
    double noise = kind == Labels.EXACT_FIT ? 0 : dice.powerOfTen(-3, 0);
    double offset = dice.has("label offset", 5) ? dice.powerOfTen(-1, 2) : 0;
    double scale = dice.has("label scale", 3) ? dice.powerOfTen(-8, 8) : 1;
    return Arrays.stream(combination(columns, truth))
        .map(fit -> scale * (fit + offset + noise * dice.gaussian()))
        .toArray();
  }

  private static double[] weights(Dice dice, int rows) {
    if (!dice.has("row weights", 3)) {
      return Dice.vector(rows, () -> 1);
    }
    double[] weights = Dice.vector(rows, () -> dice.oneIn(8) ? 0 : dice.powerOfTen(-2, 2));
    weights[dice.between(0, rows - 1)] = 1;
    return weights;
  }

  private static double[] combination(double[][] vectors, double[] multiples) {
    double[] sum = new double[vectors[0].length];
    for (int k = 0; k < vectors.length; k++) {
      for (int i = 0; i < sum.length; i++) {
        sum[i] += multiples[k] * vectors[k][i];
      }
    }
    return sum;
  }

  private static double[] scaled(double scale, double[] column) {
    return Arrays.stream(column).map(value -> scale * value).toArray();
  }
}
