package sparksmop.internal.spark.job;

import java.io.Serializable;
import java.util.Optional;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;
import sparksmop.InvalidInputException;

/**
 * The work of a job on one partition. It is a class, not a lambda, which Spark would inspect and
 * serialise once more in every job, and it answers in bytes, which suit every serialiser.
 */
public abstract class Task<T> extends AbstractFunction1<Iterator<T>, Object>
    implements Serializable {
  private static final long serialVersionUID = 1L;

  protected abstract byte[] run(Iterator<T> partition);

  /** Bad input comes back as its message: a failed task would be retried and log a stack trace. */
  @Override
  public final Object apply(Iterator<T> partition) {
    try {
      return run(partition);
    } catch (Exception e) {
      Optional<InvalidInputException> refusal = SparkFailures.find(e, InvalidInputException.class);
      if (refusal.isEmpty()) {
        throw e;
      }
      return String.valueOf(refusal.get().getMessage());
    }
  }
}
