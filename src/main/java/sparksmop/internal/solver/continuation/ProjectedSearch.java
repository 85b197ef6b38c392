package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.solver.newton.FaceHessian;

/**
 * Follows a direction on a face to the first minimum of the objective's quadratic model. What
 * reaches a boundary stays on it: a level or a group is held at 0, and levels that meet go on as
 * one. So many boundaries are met in one step.
 *
 * <p>At length t the levels have moved by offset + t · rate. With v and u the scaled images of the
 * rate and the offset, the model's slope there is −gᵀrate + (t·‖v‖² + vᵀu) + rateᵀM(offset + t ·
 * rate).
 *
 * <p>Where the scaling only approximates the loss's curvature, the first direction still gets the
 * true one. Only the changes that boundaries make to it are approximated.
 */
final class ProjectedSearch {
  /** A Newton step has length 1, so boundaries far beyond that are not worth sorting. */
  private static final double LONGEST = 2;

  private record Breakpoint(double length, int boundary) {}

  /** One label's v and u. */
  private record ScaledImages(double[] ofRate, double[] ofOffset) {}

  private final Face face;
  private final FaceHessian hessian;
  private final double[] flips;
  private final double[] descent;
  private final int[] owner;
  private final double[] rate;
  private final double[] offset;

  /** The face's levels plus the offset, which is exactly 0 or equal where it must be. */
  private final double[] base;

  private final boolean[] reached;
  private final PriorityQueue<Breakpoint> ahead =
      new PriorityQueue<>(Comparator.comparingDouble(Breakpoint::length));

  /** The first direction, its change of the fit, and the second derivative times that. */
  private final double[] direction;

  private final double[] fit;
  private final double[] pull;

  /** For the labels in which a boundary has been met. */
  private final Map<Integer, ScaledImages> byLabel = new HashMap<>();

  private double slopeAtZero;
  private double curvature;
  private double length;

  /** Searches, given the objective's negative gradient. */
  ProjectedSearch(Face face, FaceHessian hessian, double[] descent, double[] direction) {
    this.face = face;
    this.hessian = hessian;
    this.descent = descent;
    flips = hessian.signs();
    owner = hessian.penalty().blockOfEntry();
    rate = direction.clone();
    offset = new double[rate.length];
    base = face.levels().clone();
    reached = new boolean[face.boundaries()];
    this.direction = direction;
    fit = hessian.image(direction);
    pull = hessian.curvature().times(fit);
    slopeAtZero = -Vectors.dot(descent, rate);
    curvature = Vectors.dot(fit, pull) + Vectors.dot(rate, hessian.penalty().times(rate));
    for (int boundary = 0; boundary < reached.length; boundary++) {
      watch(boundary);
    }
    run();
  }

  /** Where the search ends. */
  double[] levels() {
    double[] levels = Vectors.plus(base, length, rate);
    for (int c = 0; c < levels.length; c++) {
      levels[c] = levels[c] * face.sides()[c] < 0 ? 0 : levels[c];
    }
    return levels;
  }

  /** The change of the fit. */
  double[] fitChange() {
    double[] change =
        byLabel.isEmpty()
            ? new double[fit.length]
            : hessian.image(Vectors.plus(offset, length, Vectors.plus(rate, -1, direction)));
    Vectors.add(length, fit, change);
    return change;
  }

  /** How often two levels have met. */
  int merges() {
    return (int) IntStream.range(0, face.size()).filter(c -> reached[2 * c + 1]).count();
  }

  private void run() {
    while (true) {
      Breakpoint next = ahead.poll();
      if (next != null && next.length != lengthTo(next.boundary)) {
        continue;
      }
      double end = next == null ? LONGEST : next.length;
      length = Math.max(length, Math.min(curvature > 0 ? -slopeAtZero / curvature : 0, end));
      if (next == null || length < end) {
        return;
      }
      reach(next.boundary);
    }
  }

  private void watch(int boundary) {
    double distance = boundary >= 0 && boundary < reached.length ? lengthTo(boundary) : LONGEST;
    if (distance < LONGEST) {
      ahead.add(new Breakpoint(distance, boundary));
    }
  }

  private double lengthTo(int boundary) {
    double approach = -face.room(rate, boundary);
    return approach > 0 && !reached[boundary] ? face.room(base, boundary) / approach : LONGEST;
  }

  private void reach(int boundary) {
    reached[boundary] = true;
    int from = boundary / 2;
    int to = from + 1;
    if (face.sides()[from] == 0) {
      to = hessian.penalty().blocks().get(owner[from]).end();
    }
    // The directions that now move as one.
    while (from > 0 && reached[2 * from - 1]) {
      from--;
    }
    while (reached[2 * to - 1]) {
      to++;
    }
    boolean atZero = false;
    double weight = 0;
    double common = 0;
    for (int c = from; c < to; c++) {
      atZero |= reached[2 * c];
      weight += hessian.images().squaredNorms()[c];
      common += hessian.images().squaredNorms()[c] * rate[c];
    }
    common = atZero || weight == 0 ? 0 : common / weight;
    double level = atZero ? 0 : base[from] + length * (rate[from] - common);
    for (int c = from; c < to; c++) {
      change(c, level, common);
    }
    for (int near = 2 * from - 1; near < 2 * to; near++) {
      watch(near);
    }
  }

  private void change(int c, double newBase, double newRate) {
    double rateChange = newRate - rate[c];
    double offsetChange = newBase - base[c];
    // A sparse column is left unprojected. That only overstates the curvature, which is safe.
    DesignVector column = hessian.curvature().scale(hessian.images(), c);
    ScaledImages images = byLabel.computeIfAbsent(hessian.images().labelOf(c), this::atStart);
    double[] v = images.ofRate;
    double[] u = images.ofOffset;
    double before = column.dot(v);
    column.addTo(flips[c] * rateChange, v);
    double after = column.dot(v);
    curvature += flips[c] * rateChange * (before + after);
    slopeAtZero +=
        flips[c] * (rateChange * column.dot(u) + offsetChange * after) - descent[c] * rateChange;
    column.addTo(flips[c] * offsetChange, u);
    addPenaltyPart(-1, c);
    rate[c] = newRate;
    base[c] = newBase;
    offset[c] += offsetChange;
    addPenaltyPart(1, c);
  }

  private ScaledImages atStart(int label) {
    int height = hessian.images().height();
    double[] own = Arrays.copyOfRange(pull, label * height, (label + 1) * height);
    return new ScaledImages(hessian.curvature().overRoots(own, label), new double[height]);
  }

  private void addPenaltyPart(int sign, int c) {
    PenaltyHessian penalty = hessian.penalty();
    PenaltyHessian.Block block = owner[c] < 0 ? null : penalty.blocks().get(owner[c]);
    int from = block == null ? c : block.start();
    int to = block == null ? c + 1 : block.end();
    curvature += sign * penalty.form(rate, rate, from, to, block);
    slopeAtZero += sign * penalty.form(rate, offset, from, to, block);
  }
}
