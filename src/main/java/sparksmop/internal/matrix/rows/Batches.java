package sparksmop.internal.matrix.rows;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Gathers small things into batches of bounded size. */
public interface Batches<T> {
  boolean isFull();

  /** What was gathered since the last call, or null if nothing was. */
  @Nullable T take();

  /** The batches, each made when asked for. A step gathers a little, or is false at the end. */
  default Iterator<T> filledBy(BooleanSupplier step) {
    return new Iterator<>() {
      private @Nullable T ready;
      private boolean more = true;

      @Override
      public boolean hasNext() {
        if (ready == null) {
          while (more && !isFull()) {
            more = step.getAsBoolean();
          }
          ready = take();
        }
        return ready != null;
      }

      @Override
      public T next() {
        T batch = hasNext() ? ready : null;
        if (batch == null) {
          throw new NoSuchElementException();
        }
        ready = null;
        return batch;
      }
    };
  }
}
