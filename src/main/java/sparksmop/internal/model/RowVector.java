package sparksmop.internal.model;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.function.Supplier;

/**
 * A number for each row. A path has too many such vectors for the heap, so one may be made anew
 * whenever it is asked for.
 */
public final class RowVector implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int length;
  private transient Supplier<double[]> values;

  public RowVector(int length, Supplier<double[]> values) {
    this.length = length;
    this.values = values;
  }

  /** Nobody may write to the array afterwards. */
  public static RowVector of(double[] values) {
    return new RowVector(values.length, values::clone);
  }

  public int length() {
    return length;
  }

  /** A new array. */
  public double[] toArray() {
    return values.get();
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    out.writeObject(toArray());
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    values = ((double[]) in.readObject())::clone;
  }
}
