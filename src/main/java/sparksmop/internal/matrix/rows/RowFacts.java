package sparksmop.internal.matrix.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What rows have besides their entries. Not a record, which Spark's Kryo cannot write. */
public final class RowFacts implements Serializable {
  private static final long serialVersionUID = 1L;

  private final double[][] labels;
  private final double @Nullable [] weights;
  private final long @Nullable [] foldGroups;
  private final String @Nullable [] ids;
  private final LossFacts forLoss;

  /** For rows to predict: by row and label, the cells that hold something other than a label. */
  private final HashMap<Long, String> unreadLabels = new HashMap<>();

  /**
   * Whatever the input lacks is null.
   *
   * @param labels a vector for each label, of which there is at least one; NaN where it is missing
   * @param foldGroups equal for rows that must share a fold
   * @param ids what the user calls the rows
   */
  public RowFacts(
      double[][] labels,
      double @Nullable [] weights,
      long @Nullable [] foldGroups,
      String @Nullable [] ids) {
    this(labels, weights, foldGroups, ids, LossFacts.NONE);
  }

  public RowFacts(
      double[][] labels,
      double @Nullable [] weights,
      long @Nullable [] foldGroups,
      String @Nullable [] ids,
      LossFacts forLoss) {
    this.forLoss = forLoss;
    this.labels = labels;
    this.weights = weights;
    this.foldGroups = foldGroups;
    this.ids = ids;
  }

  public static RowFacts of(double[] labels, double @Nullable [] weights) {
    return new RowFacts(new double[][] {labels}, weights, null, null);
  }

  /** The fold group of the rows that hold this value. */
  public static long foldGroup(String value) {
    long hash = value.length();
    for (int at = 0; at < value.length(); at++) {
      hash = RowSummary.mix(hash + value.charAt(at));
    }
    return hash;
  }

  /** The rows of all these parts, in order. */
  public static RowFacts concat(List<RowFacts> parts) {
    Builder all = new Builder();
    for (RowFacts part : parts) {
      for (int row = 0; row < part.rows(); row++) {
        all.copy(part, row).endRow();
      }
    }
    return all.take();
  }

  public int rows() {
    return labels[0].length;
  }

  public List<double[]> labels() {
    return List.of(labels);
  }

  public double @Nullable [] weights() {
    return weights;
  }

  public long @Nullable [] foldGroups() {
    return foldGroups;
  }

  public String @Nullable [] ids() {
    return ids;
  }

  public LossFacts forLoss() {
    return forLoss;
  }

  /** What a cell holds in place of a label; null if it has a label, or nothing. */
  public @Nullable String unreadLabel(int which, int row) {
    return unreadLabels.isEmpty() ? null : unreadLabels.get(cell(which, row));
  }

  private static long cell(int which, int row) {
    return (long) which << Integer.SIZE | row;
  }

  /** Takes each row's facts in turn. A row that is given no label has NaN, and no weight, 1. */
  public static final class Builder {
    private int capacity = 16;
    private int rows;
    private final Map<Long, String> unreadLabels = new HashMap<>();
    private double[][] labels = {filled(Double.NaN)};
    private double @Nullable [] weights;
    private long @Nullable [] foldGroups;
    private String @Nullable [] ids;
    private double @Nullable [] offsets;
    private double @Nullable [] events;
    private String @Nullable [] strata;

    public Builder label(int which, double label) {
      while (labels.length <= which) {
        labels = Arrays.copyOf(labels, labels.length + 1);
        labels[labels.length - 1] = filled(Double.NaN);
      }
      labels[which][rows] = label;
      return this;
    }

    public Builder unreadLabel(int which, String text) {
      unreadLabels.put(cell(which, rows), text);
      return label(which, Double.NaN);
    }

    public Builder weight(double weight) {
      weights = weights == null ? filled(1) : weights;
      weights[rows] = weight;
      return this;
    }

    public Builder foldGroup(long group) {
      foldGroups = foldGroups == null ? new long[capacity] : foldGroups;
      foldGroups[rows] = group;
      return this;
    }

    public Builder id(String id) {
      ids = ids == null ? new String[capacity] : ids;
      ids[rows] = id;
      return this;
    }

    public Builder offset(double offset) {
      offsets = offsets == null ? filled(Double.NaN) : offsets;
      offsets[rows] = offset;
      return this;
    }

    public Builder event(double code) {
      events = events == null ? filled(Double.NaN) : events;
      events[rows] = code;
      return this;
    }

    public Builder stratum(String name) {
      strata = strata == null ? new String[capacity] : strata;
      strata[rows] = name;
      return this;
    }

    public void copy(LossFacts from, int row) {
      double[] givenOffsets = from.offsets();
      double[] givenEvents = from.events();
      if (givenOffsets != null) {
        offset(givenOffsets[row]);
      }
      if (givenEvents != null) {
        event(givenEvents[row]);
      }
      if (from.strata() != null) {
        stratum(from.stratum(row));
      }
    }

    /** Gives the open row whatever facts another row has. */
    public Builder copy(RowFacts from, int row) {
      for (int which = 0; which < from.labels.length; which++) {
        label(which, from.labels[which][row]);
        String unread = from.unreadLabel(which, row);
        if (unread != null) {
          unreadLabel(which, unread);
        }
      }
      if (from.weights != null) {
        weight(from.weights[row]);
      }
      if (from.foldGroups != null) {
        foldGroup(from.foldGroups[row]);
      }
      copy(from.forLoss, row);
      return from.ids == null ? this : id(from.ids[row]);
    }

    public void endRow() {
      if (++rows == capacity) {
        capacity += capacity / 2;
        Arrays.setAll(labels, which -> Arrays.copyOf(labels[which], capacity));
        weights = resized(weights, capacity);
        foldGroups = foldGroups == null ? null : Arrays.copyOf(foldGroups, capacity);
        ids = resized(ids, capacity);
        offsets = resized(offsets, capacity);
        events = resized(events, capacity);
        strata = resized(strata, capacity);
      }
      for (double[] label : labels) {
        label[rows] = Double.NaN;
      }
      if (weights != null) {
        weights[rows] = 1;
      }
      if (offsets != null) {
        offsets[rows] = Double.NaN;
      }
      if (events != null) {
        events[rows] = Double.NaN;
      }
      if (strata != null) {
        strata[rows] = "";
      }
    }

    /** The rows ended since the last call. */
    public RowFacts take() {
      RowFacts facts =
          new RowFacts(
              Arrays.stream(labels)
                  .map(label -> Arrays.copyOf(label, rows))
                  .toArray(double[][]::new),
              resized(weights, rows),
              foldGroups == null ? null : Arrays.copyOf(foldGroups, rows),
              resized(ids, rows),
              new LossFacts(resized(offsets, rows), resized(events, rows), resized(strata, rows)));
      facts.unreadLabels.putAll(unreadLabels);
      unreadLabels.clear();
      rows = -1;
      endRow();
      return facts;
    }

    private static double @Nullable [] resized(double @Nullable [] values, int length) {
      return values == null ? null : Arrays.copyOf(values, length);
    }

    private static String @Nullable [] resized(String @Nullable [] values, int length) {
      return values == null ? null : Arrays.copyOf(values, length);
    }

    private double[] filled(double value) {
      double[] values = new double[capacity];
      Arrays.fill(values, value);
      return values;
    }
  }
}
