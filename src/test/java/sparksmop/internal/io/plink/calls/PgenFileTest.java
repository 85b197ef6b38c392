package sparksmop.internal.io.plink.calls;

import static org.junit.jupiter.api.Assertions.assertEquals;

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

  private static Set<Integer> distinct(int[] types, int bits) {
    return IntStream.of(types).mapToObj(type -> type & bits).collect(Collectors.toSet());
  }
}
