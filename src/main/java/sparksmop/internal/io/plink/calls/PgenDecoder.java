package sparksmop.internal.io.plink.calls;

import static sparksmop.internal.io.plink.calls.PgenFile.BLOCK_VARIANTS;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.plink.calls.PgenFile.Index;

/**
 * Finds the records of a .pgen. One may be stored as its differences from a base, which is the last
 * record before it that is not.
 */
final class PgenDecoder implements CallFile.Decoder {
  private final PgenFile file;
  private final FileCursor cursor;
  private @Nullable Index index;

  /** The place in the index of the base that was read last, and its hard calls. */
  private int basePlace = -1;

  private long[] base = {};

  PgenDecoder(PgenFile file, FileCursor cursor) {
    this.file = file;
    this.cursor = cursor;
  }

  @Override
  public Calls read(int variant) throws IOException {
    Index records = index;
    if (records == null || records.block() != variant / BLOCK_VARIANTS) {
      records = file.index(cursor, variant / BLOCK_VARIANTS);
      index = records;
      basePlace = -1;
    }
    int place = variant % BLOCK_VARIANTS;
    int needed = place;
    while (PgenRecord.needsBase(records.types()[needed])) {
      if (--needed < 0) {
        throw new IOException("it refers to a variant before the first");
      }
    }
    if (needed != place && needed != basePlace) {
      base = record(records, needed).hardCalls(base);
    }
    PgenRecord record = record(records, place);
    long[] hardCalls = record.hardCalls(base);
    base = needed == place ? hardCalls : base;
    basePlace = needed;
    return new Calls(hardCalls, record.dosages(hardCalls));
  }

  private PgenRecord record(Index records, int place) throws IOException {
    long start = records.offsets()[place];
    return new PgenRecord(
        cursor.moveTo(start).next(records.offsets()[place + 1] - start),
        records.types()[place],
        file.people());
  }
}
