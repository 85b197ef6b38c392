package sparksmop.internal.spark.job;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import scala.collection.Iterator;

/** Bridges to Scala's iterators that compile against both 2.12 and 2.13. */
public final class Iterators {
  private Iterators() {}

  /** Scala 2.12 lacks the replacement of the deprecated converter. */
  @SuppressWarnings("deprecation")
  public static <T> Iterator<T> toScala(java.util.Iterator<T> elements) {
    return scala.collection.JavaConverters.asScalaIterator(elements);
  }

  @SuppressWarnings("deprecation")
  public static <T> java.util.Iterator<T> toJava(Iterator<T> elements) {
    return scala.collection.JavaConverters.asJavaIterator(elements);
  }

  public static <T> List<T> toList(Iterator<T> elements) {
    List<T> list = new ArrayList<>();
    toJava(elements).forEachRemaining(list::add);
    return list;
  }

  /** The parts of one element after another, each made only when the last one's are used up. */
  public static <S, T> Iterator<T> flatten(
      Iterator<S> elements, Function<S, java.util.Iterator<T>> parts, Runnable atEnd) {
    return toScala(
        new java.util.Iterator<T>() {
          private java.util.Iterator<T> current = Collections.emptyIterator();

          @Override
          public boolean hasNext() {
            while (!current.hasNext()) {
              if (!elements.hasNext()) {
                atEnd.run();
                return false;
              }
              current = parts.apply(elements.next());
            }
            return true;
          }

          @Override
          public T next() {
            if (!hasNext()) {
              throw new NoSuchElementException();
            }
            return current.next();
          }
        });
  }

  /** Takes each element only when it is asked for. */
  public static <T> Stream<T> stream(java.util.Iterator<T> elements) {
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(elements, 0), false);
  }
}
