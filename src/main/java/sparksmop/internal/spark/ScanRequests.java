package sparksmop.internal.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.DriverReference;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.ScanWire;
import sparksmop.internal.spark.wire.Unpacker;

/** The requests of one pass, on their way to its tasks by the cheapest route for their size. */
interface ScanRequests extends Serializable, AutoCloseable {
  /** Up to this size, a copy for each task costs less than the round trips of a broadcast. */
  int INLINE_BYTES = 1 << 18;

  /** The requests, which the tasks of one process may share. */
  List<ScanRequest> open();

  @Override
  default void close() {}

  static ScanRequests send(SparkContext context, List<ScanRequest> requests) {
    long numbers =
        requests.stream()
            .mapToLong(
                request ->
                    request.known().length
                        + Arrays.stream(request.residuals()).mapToLong(u -> u.length).sum())
            .sum();
    if (numbers * Double.BYTES <= INLINE_BYTES) {
      return new Packed(requests);
    }
    if (context.isLocal()) {
      return new ByReference(new DriverReference<>(requests));
    }
    return new ByBroadcast(
        context, JavaSparkContext.fromSparkContext(context).broadcast(new Packed(requests)));
  }

  /** Bytes that are unpacked once, when first opened. */
  final class Packed implements ScanRequests {
    private static final long serialVersionUID = 1L;

    private final byte[] bytes;
    private transient @Nullable List<ScanRequest> requests;

    private Packed(List<ScanRequest> requests) {
      Packer out = new Packer().putInt(requests.size());
      requests.forEach(request -> ScanWire.put(out, request));
      bytes = out.toBytes();
    }

    @Override
    public synchronized List<ScanRequest> open() {
      if (requests == null) {
        requests = new Unpacker(bytes).nextList(ScanWire::request);
      }
      return requests;
    }
  }

  /** One copy for each executor, freed with the pass and not at some later garbage collection. */
  final class ByBroadcast implements ScanRequests {
    private static final long serialVersionUID = 1L;

    private final transient SparkContext context;
    private final Broadcast<Packed> broadcast;

    private ByBroadcast(SparkContext context, Broadcast<Packed> broadcast) {
      this.context = context;
      this.broadcast = broadcast;
    }

    @Override
    public List<ScanRequest> open() {
      return broadcast.value().open();
    }

    @Override
    public void close() {
      Cleanup.release(context, broadcast);
    }
  }

  /** No copy at all, where the tasks run in the driver's process. */
  record ByReference(DriverReference<List<ScanRequest>> reference) implements ScanRequests {
    @Override
    public List<ScanRequest> open() {
      return reference.find().orElseThrow(() -> new IllegalStateException("the pass is over"));
    }

    @Override
    public void close() {
      reference.close();
    }
  }
}
