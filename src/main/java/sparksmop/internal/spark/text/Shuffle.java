package sparksmop.internal.spark.text;

import java.util.Collections;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.ShuffledRDD;
import scala.Tuple2;
import scala.reflect.ClassTag;
import sparksmop.internal.spark.job.Iterators;

/** Takes arrays of bytes to the partitions that their keys name, on whichever hosts are free. */
final class Shuffle extends ShuffledRDD<Integer, byte[], byte[]> {
  private static final long serialVersionUID = 1L;

  /** Spark writes RDDs with these tags through Kryo, which holds on to nothing that it wrote. */
  private static final ClassTag<Integer> KEYS = ClassTag.apply(int.class);

  private static final ClassTag<byte[]> BYTES = ClassTag.apply(byte[].class);

  private Shuffle(JavaRDD<Tuple2<Integer, byte[]>> keyed, int partitions) {
    super(keyed.rdd(), new HashPartitioner(partitions), KEYS, BYTES, BYTES);
  }

  static JavaRDD<byte[]> of(JavaRDD<Tuple2<Integer, byte[]>> keyed, int partitions) {
    return new Shuffle(keyed, partitions).toJavaRDD().map(Tuple2::_2);
  }

  /** Spark would otherwise keep the whole dictionary of a single file on the host that read it. */
  @Override
  public scala.collection.immutable.List<String> getPreferredLocations(Partition partition) {
    return Iterators.toScala(Collections.<String>emptyIterator()).toList();
  }
}
