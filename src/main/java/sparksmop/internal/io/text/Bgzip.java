package sparksmop.internal.io.text;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/**
 * bgzip writes a run of small gzip archives, so a file that is cut between two unpacks without
 * complaint. It ends a whole file with an empty one (SAM specification, section 4.1.2).
 */
final class Bgzip {
  private static final byte[] END_MARKER =
      HexFormat.of().parseHex("1f8b08040000000000ff0600424302001b0003000000000000000000");

  /** A gzip header whose extra field is bgzip's block size. */
  private static final Pattern START = Pattern.compile("(?s)\\x1f\\x8b\\x08\\x04.{8}BC\\x02\\x00");

  private Bgzip() {}

  /** Refuses a bgzip file that lacks its end. Takes its first bytes as Latin-1 characters. */
  static void requireWhole(Storage storage, StoredFile file, String head) {
    if (!START.matcher(head).lookingAt()) {
      return;
    }
    try (InputStream in = storage.open(file, Math.max(0, file.length() - END_MARKER.length))) {
      if (!Arrays.equals(in.readAllBytes(), END_MARKER)) {
        throw new EOFException("it lacks the BGZF end marker, which bgzip writes last");
      }
    } catch (IOException failure) {
      throw TextFile.damaged(failure, file);
    }
  }
}
