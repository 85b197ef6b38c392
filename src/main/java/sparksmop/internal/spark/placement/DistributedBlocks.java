package sparksmop.internal.spark.placement;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.spark.job.Task;

/** The blocks of a matrix on the executors. Closing frees them. */
public interface DistributedBlocks extends AutoCloseable {
  /** Computes every block, and returns the bytes that a scan reads. */
  long load();

  /**
   * Runs a job whose tasks together see each block once, and returns their answers.
   *
   * @param mostTasks worth scheduling for this job; each executor with blocks gets one in any case
   * @param task is given the number of tasks, which follows the cluster from job to job
   * @param read is called on this thread as each answer arrives
   */
  <R> List<R> run(
      String name, int mostTasks, IntFunction<Task<ColumnBlock>> task, Function<byte[], R> read);

  @Override
  void close();
}
