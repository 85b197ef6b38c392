package sparksmop.internal.io.plink.calls;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.plink.ImputedCohort;

class PgenFileTest {
  /** The comparisons with plink2 prove only as much as their cohort makes it write. */
  @Test
  void theTestCohortHasEveryKindOfRecord(@TempDir Path folder) throws Exception {
    Path path = ImputedCohort.write(folder, "c", 701, 701);
    Storage storage = new Storage(new Configuration());
    StoredFile file = new StoredFile(path.toUri(), Files.size(path), 0);
    PgenFile pgen = (PgenFile) PgenFile.open(storage, file, 701, ImputedCohort.VARIANTS, "", "");
    try (FileCursor cursor = new FileCursor(storage, file)) {
      int[] types = pgen.index(cursor, 0).types();
      assertEquals(Set.of(0, 1, 2, 3, 4, 6, 7), distinct(types, 0x07));
      assertEquals(Set.of(0, 0x10), distinct(types, 0x10));
      assertEquals(Set.of(0, 0x20, 0x40, 0x60, 0xa0, 0xe0), distinct(types, 0xe0));
    }
    assertEquals(2, pgen.callBytes());
  }

  /** Of four people, so that hard calls take one byte. Only the first variant has dosages. */
  @Test
  void dosagesInAnyBlockCountForTheSize(@TempDir Path folder) throws Exception {
    int block = PgenFile.BLOCK_VARIANTS;
    int records = 28 + 2 * (block + 1);
    ByteBuffer pgen = ByteBuffer.allocate(records + block + 9).order(ByteOrder.LITTLE_ENDIAN);
    pgen.putShort((short) 0x1b6c).put((byte) 0x10).putInt(block + 1).putInt(4).put((byte) 4);
    pgen.putLong(records).putLong(records + block + 8);
    pgen.put((byte) 0x40).put(new byte[block - 1]);
    IntStream.range(0, block).forEach(k -> pgen.put((byte) (k == 0 ? 9 : 1)));
    pgen.put((byte) 0).put((byte) 1);
    Path path = Files.write(folder.resolve("c.pgen"), pgen.array());
    StoredFile file = new StoredFile(path.toUri(), Files.size(path), 0);
    assertEquals(
        2, PgenFile.open(new Storage(new Configuration()), file, 4, block + 1, "", "").callBytes());
  }

  private static Set<Integer> distinct(int[] types, int bits) {
    return IntStream.of(types).mapToObj(type -> type & bits).collect(Collectors.toSet());
  }
}
