package sparksmop.internal.io.plink.calls;

import java.io.IOException;
import java.io.Serializable;
import java.nio.BufferUnderflowException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.matrix.rows.RowSummary;

/** The calls of the same people in one or more files, whose variants are numbered in order. */
public record CallFiles(Storage storage, List<CallFile> files) implements Serializable {

  /** Stands for the calls, which would have to be read twice to be hashed before loading. */
  public long fingerprint() {
    long hash = files.stream().mapToLong(CallFile::variants).sum();
    for (CallFile calls : files) {
      hash = RowSummary.mix(RowSummary.mix(hash + calls.file().length()) + calls.file().modified());
    }
    return hash;
  }

  /** The memory that a call is likely to take. */
  public double callBytes() {
    return files.stream().mapToDouble(CallFile::callBytes).max().orElseThrow();
  }

  public Reader open() {
    return new Reader(this);
  }

  /** Reads variants by their number among all, fastest in ascending order. */
  public static final class Reader implements AutoCloseable {
    private record OpenFile(int index, FileCursor cursor, CallFile.Decoder decoder) {}

    private final CallFiles all;
    private @Nullable OpenFile open;

    private Reader(CallFiles all) {
      this.all = all;
    }

    public Calls read(int variant) {
      int index = 0;
      int within = variant;
      while (within >= all.files.get(index).variants()) {
        within -= all.files.get(index++).variants();
      }
      CallFile calls = all.files.get(index);
      if (open == null || open.index != index) {
        close();
        FileCursor cursor = new FileCursor(all.storage, calls.file());
        open = new OpenFile(index, cursor, calls.decoder(cursor));
      }
      try {
        return open.decoder.read(within);
      } catch (IOException | BufferUnderflowException failure) {
        throw FileCursor.damaged(FileCursor.place(calls.file(), within), failure);
      } catch (BadValue fault) {
        throw fault.at(FileCursor.place(calls.file(), within));
      }
    }

    @Override
    public void close() {
      if (open != null) {
        open.cursor.close();
      }
    }
  }
}
