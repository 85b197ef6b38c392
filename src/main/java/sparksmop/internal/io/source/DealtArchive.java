package sparksmop.internal.io.source;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.util.TaskCompletionListener;
import scala.Tuple2;
import scala.reflect.ClassTag;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.io.text.Unpacking;
import sparksmop.internal.spark.job.Iterators;

/**
 * An archive that one task unpacks and many parse. Each partition holds a run of whole lines, in
 * chunks that are keyed by the partition's number and then their offset.
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
final class DealtArchive extends ShuffledRDD<Long, byte[], byte[]> {
  static final int MOST_PARTS = Short.MAX_VALUE;

  private static final long serialVersionUID = 1L;
  private static final int OFFSET_BITS = 48;
  private static final ClassTag<Long> KEYS = ClassTag.apply(Long.class);
  private static final ClassTag<byte[]> CHUNKS = ClassTag.apply(byte[].class);

  private DealtArchive(JavaPairRDD<Long, byte[]> chunks, int parts) {
    super(chunks.rdd(), new ByPart(parts), KEYS, CHUNKS, CHUNKS);
    setKeyOrdering(
        scala.math.Ordering$.MODULE$.comparatorToOrdering(Comparator.<Long>naturalOrder()));
  }

  /** The parts of a split that is a whole archive. Later jobs reuse the shuffle. */
  static JavaRDD<Splits.Part> deal(Reading reading, Split whole, int parts) {
    Storage storage = reading.storage();
    JavaPairRDD<Long, byte[]> chunks =
        reading
            .context()
            .parallelize(new ArrayList<>(List.of(0)), 1)
            .flatMapToPair(task -> unpack(storage, whole.file(), parts));
    return new DealtArchive(chunks, parts).toJavaRDD().mapPartitions(own -> part(whole, own));
  }

  /** Spark would otherwise keep every part on the host that unpacked them. */
  @Override
  public scala.collection.immutable.List<String> getPreferredLocations(Partition partition) {
    return Iterators.toScala(Collections.<String>emptyIterator()).toList();
  }

  private static Iterator<Tuple2<Long, byte[]>> unpack(Storage storage, TextFile file, int parts) {
    Unpacking chunks = new Unpacking(storage, file, parts);
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) ended -> chunks.close());
    return Iterators.stream(chunks)
        .map(
            chunk ->
                new Tuple2<>((long) chunk.part() << OFFSET_BITS | chunk.offset(), chunk.bytes()))
        .iterator();
  }

  private static Iterator<Splits.Part> part(Split whole, Iterator<Tuple2<Long, byte[]>> chunks) {
    if (!chunks.hasNext()) {
      return Collections.emptyIterator();
    }
    Tuple2<Long, byte[]> first = chunks.next();
    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
    Enumeration<InputStream> rest =
        new Enumeration<>() {
          @Override
          public boolean hasMoreElements() {
            return chunks.hasNext();
          }

          @Override
          public InputStream nextElement() {
            return new ByteArrayInputStream(chunks.next()._2());
          }
        };
    // The part ends with its stream, at an offset that is not known, and perhaps before the file.
    Split split =
        new Split(
            whole.file(),
            whole.fileIndex(),
            first._1() & ((1L << OFFSET_BITS) - 1),
            Long.MAX_VALUE - 1);
    InputStream bytes =
        new SequenceInputStream(
            new ByteArrayInputStream(first._2()), new SequenceInputStream(rest));
    return List.of(new Splits.Part(split, bytes)).iterator();
  }

  private static final class ByPart extends Partitioner {
    private static final long serialVersionUID = 1L;
    private final int parts;

    ByPart(int parts) {
      this.parts = parts;
    }

    @Override
    public int numPartitions() {
      return parts;
    }

    @Override
    public int getPartition(Object key) {
      return (int) ((Long) key >>> OFFSET_BITS);
    }
  }
}
