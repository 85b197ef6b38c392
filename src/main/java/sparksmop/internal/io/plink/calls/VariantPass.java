package sparksmop.internal.io.plink.calls;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.SparkContext;
import sparksmop.internal.spark.genotype.RangeTasks;
import sparksmop.internal.spark.genotype.RangeTasks.Range;
import sparksmop.internal.spark.job.Jobs;
import sparksmop.internal.spark.job.Task;

/** A job in which the executors decode some variants, and answer with a few bytes for each. */
public record VariantPass(CallFiles files, VariantSubset variants, int bytesEach, Answer answer)
    implements Serializable {
  /** A task takes about so many calls, or fewer where cores would otherwise idle. */
  private static final long CALLS_PER_TASK = 1L << 28;

  /** Puts the bytes for the variant of this number. */
  public interface Answer extends Serializable {
    void put(int variant, Calls calls, ByteBuffer out);
  }

  /** Returns the answers in the order of the variants. The people only size the tasks. */
  public ByteBuffer run(SparkContext context, String name, int people) {
    long bySize = (long) people * variants.count() / CALLS_PER_TASK;
    int count = (int) Math.min(Math.max(bySize, context.defaultParallelism()), variants.count());
    ByteBuffer answers = ByteBuffer.allocate(bytesEach * variants.count());
    try (RangeTasks<VariantPass> tasks = RangeTasks.of(context, this, count)) {
      Jobs.run(tasks.map(VariantPass::answers).rdd(), name, new OnlyItem(), bytes -> bytes)
          .forEach(answers::put);
    }
    return answers.flip();
  }

  private Iterator<byte[]> answers(Range range) {
    int start = range.start(variants.count());
    int end = range.end(variants.count());
    ByteBuffer out = ByteBuffer.allocate(bytesEach * (end - start));
    try (CallFiles.Reader reader = files.open()) {
      for (int k = start; k < end; k++) {
        int number = variants.numberOf(k);
        answer.put(number, reader.read(number), out);
      }
    }
    return List.of(out.array()).iterator();
  }

  private static final class OnlyItem extends Task<byte[]> {
    private static final long serialVersionUID = 1L;

    @Override
    protected byte[] run(scala.collection.Iterator<byte[]> partition) {
      return partition.next();
    }
  }
}
