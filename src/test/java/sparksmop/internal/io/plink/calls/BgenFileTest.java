package sparksmop.internal.io.plink.calls;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.plink.PlinkPrograms;

class BgenFileTest {
  @Test
  void theWalkReadsLittleMoreThanTheDescriptions(@TempDir Path folder) throws Exception {
    PlinkPrograms.shell(
        folder, "plink2 --dummy 5000 200 dosage-freq=1 --seed 1 --export bgen-1.2 --out c");
    Path path = folder.resolve("c.bgen");
    StoredFile file = new StoredFile(path.toUri(), Files.size(path), 0);
    Configuration settings = new Configuration();
    // As Spark sets it.
    settings.setInt("io.file.buffer.size", 1 << 16);
    FileSystem.getLocal(settings);
    long before = bytesRead();
    assertEquals(200, BgenFile.walk(new Storage(settings), file, variant -> {}).variants());
    long read = bytesRead() - before;
    assertTrue(read > 0 && read < file.length() / 10, read + " of " + file.length());
  }

  private static long bytesRead() {
    return FileSystem.getGlobalStorageStatistics().get("file").getLong("bytesRead");
  }
}
