package sparksmop.internal.io.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/**
 * A file as bytes in which ASCII stands for itself: unpacked, and recoded to UTF-8 if need be.
 *
 * @param encoding as marked or given; null where the file does not say
 */
public record TextFile(
    StoredFile file, Compression compression, @Nullable String encoding, TextOptions options)
    implements Serializable {

  /** How much of a file its conventions are recognised from. */
  public static final int SAMPLE_BYTES = 1 << 20;

  private static final int HEAD_BYTES = 512;
  private static final int LINE_START_BYTES = 200;

  /** A zero byte, or the mark of a zip archive. */
  private static final Pattern BINARY = Pattern.compile("\\x00|^PK\\x03\\x04");

  private static final String LEGACY = "windows-1252";

  /** Looks at a file's first bytes. */
  public static TextFile of(
      Storage storage, StoredFile file, TextOptions options, Consumer<String> notes) {
    String head = head(storage, file, Compression.NONE);
    Compression compression = Compression.of(head);
    if (compression != Compression.NONE) {
      Bgzip.requireWhole(storage, file, head);
      head = head(storage, file, compression);
    } else if (head.length() < 4 && file.name().matches("(?i).*\\.(b?gz|bz2|zst)")) {
      throw damaged(new IOException("it has " + head.length() + " bytes"), file);
    }
    String encoding = markedEncoding(head);
    if (encoding == null) {
      encoding = options.encoding();
    }
    if (encoding == null && head.matches("(?s)([^\0]\0){2}.*|(\0[^\0]){2}.*")) {
      encoding = head.charAt(0) == 0 ? "UTF-16BE" : "UTF-16LE";
      notes.accept(file.name() + " has no byte-order mark, and is read as " + encoding);
    }
    if (encoding == null && BINARY.matcher(head).find()) {
      throw new InvalidInputException(
          file.name()
              + " is not text. Unpack a zip, tar or xz archive, save a workbook as CSV, and keep"
              + " one format in a folder");
    }
    return new TextFile(file, compression, encoding, options);
  }

  /** A file's first bytes, as Latin-1 characters. */
  public static String head(Storage storage, StoredFile file, Compression compression) {
    try (InputStream raw = storage.open(file, 0);
        InputStream in = compression.unpack(raw)) {
      return new String(in.readNBytes(HEAD_BYTES), ISO_8859_1);
    } catch (IOException failure) {
      throw damaged(failure, file);
    }
  }

  static InvalidInputException damaged(IOException failure, StoredFile file) {
    String detail = failure.getMessage() == null ? "it ends too soon" : failure.getMessage();
    return new InvalidInputException(
        "%s is cut off or damaged (%s). Copy or pack it again".formatted(file.name(), detail),
        failure);
  }

  public String name() {
    return file.name();
  }

  /** The starts of the first lines, but for blank ones and comments. */
  public List<String> firstLines(Storage storage, int count) {
    List<String> found = new ArrayList<>();
    Lines.visit(
        storage,
        this,
        line -> {
          if (!line.isBlankOr('#')) {
            found.add(line.text(LINE_START_BYTES));
          }
          return found.size() < count && (found.isEmpty() || line.offset() < SAMPLE_BYTES);
        });
    return found;
  }

  public boolean isSplittable() {
    return compression == Compression.NONE && !isRecoded();
  }

  /** Whether {@link Unpacking} can cut it into parts. */
  public boolean isPlainArchive() {
    return compression != Compression.NONE && !isRecoded();
  }

  /** The encoding of the bytes that {@link #open} gives. */
  Charset charset() {
    return encoding == null || isRecoded() ? UTF_8 : Charset.forName(encoding);
  }

  /** This file, taken to be in the commonest legacy code page if its start is not UTF-8. */
  public TextFile withAssumedEncoding(Storage storage, Consumer<String> notes) {
    if (encoding != null) {
      return this;
    }
    TextFile legacy = new TextFile(file, compression, LEGACY, options);
    boolean[] valid = {true};
    Lines.visit(
        storage,
        this,
        line -> {
          valid[0] = line.decode(line.start(), line.end()) != null;
          return valid[0] && line.offset() < SAMPLE_BYTES;
        });
    if (!valid[0]) {
      notes.accept(
          "%s is not UTF-8, and is read as %s. If names look wrong, pass --encoding"
              .formatted(name(), LEGACY));
    }
    return valid[0] ? this : legacy;
  }

  /** Opens at an offset, which is 0 unless the file is splittable. */
  InputStream open(Storage storage, long offset) throws IOException {
    InputStream in = compression.unpack(storage.open(file, offset));
    return isRecoded()
        ? new Utf8Stream(new InputStreamReader(in, Charset.forName(encoding).newDecoder()))
        : in;
  }

  private boolean isRecoded() {
    return encoding != null
        && !Charset.forName(encoding)
            .name()
            .matches("UTF-8|US-ASCII|ISO-8859-\\d+|windows-125\\d|KOI8-.");
  }

  private static @Nullable String markedEncoding(String head) {
    if (head.startsWith("\u00ff\u00fe\0\0") || head.startsWith("\0\0\u00fe\u00ff")) {
      return "UTF-32";
    }
    if (head.startsWith("\u00ff\u00fe") || head.startsWith("\u00fe\u00ff")) {
      return "UTF-16";
    }
    return head.startsWith("\u00ef\u00bb\u00bf") ? "UTF-8" : null;
  }
}
