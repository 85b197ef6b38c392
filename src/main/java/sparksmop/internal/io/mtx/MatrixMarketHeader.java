package sparksmop.internal.io.mtx;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.TextFile;

/**
 * The banner and the size line of a Matrix Market file.
 *
 * @param mirror what an entry is multiplied by across the diagonal: 1, −1, or 0 for no symmetry
 * @param entries the number of lines of data
 * @param sizeOffset where the size line begins
 */
public record MatrixMarketHeader(
    boolean coordinate,
    boolean pattern,
    int mirror,
    int rows,
    int columns,
    long entries,
    long sizeOffset)
    implements Serializable {

  private static final int LONGEST_LINE = 1024;
  private static final Pattern BANNER =
      Pattern.compile(
          "%%?matrixmarket\\h+matrix\\h+(coordinate|array)"
              + "\\h+(real|double|integer|unsigned-integer|pattern)"
              + "\\h+(general|symmetric|skew-symmetric)");

  public static boolean isBanner(String line) {
    return line.strip().toLowerCase(Locale.ROOT).matches("(?s)%%?matrixmarket.*");
  }

  public static MatrixMarketHeader read(Storage storage, TextFile file) {
    List<Matcher> banner = new ArrayList<>();
    List<MatrixMarketHeader> header = new ArrayList<>();
    Lines.visit(
        storage,
        file,
        line -> {
          if (banner.isEmpty() && !line.isBlankOr('#')) {
            banner.add(banner(line.text(LONGEST_LINE)));
          } else if (!banner.isEmpty() && !line.isBlankOr('%')) {
            header.add(sized(banner.get(0), line.text(LONGEST_LINE), line.offset()));
          }
          return header.isEmpty();
        });
    if (header.isEmpty()) {
      throw new InvalidInputException(file.name() + " ends before its size line. Copy it again");
    }
    return header.get(0);
  }

  public boolean isData(Lines line) {
    return line.offset() > sizeOffset && !line.isBlankOr('%');
  }

  public void requireEntries(long found, TextFile file) {
    if (found != entries) {
      throw new InvalidInputException(
          "%s has %s lines of entries, but its size line calls for %s. %s"
              .formatted(
                  file.name(),
                  found,
                  entries,
                  found < entries ? "If it is cut off, copy it again" : "Correct the size line"));
    }
  }

  private static Matcher banner(String line) {
    Matcher banner = BANNER.matcher(line.strip().toLowerCase(Locale.ROOT));
    if (!banner.matches()
        || (banner.group(1).equals("array") && banner.group(2).equals("pattern"))) {
      throw new BadValue(
          "%s does not announce a real matrix. Write %%%%MatrixMarket matrix coordinate|array"
              + " real|integer|pattern general|symmetric|skew-symmetric",
          quote(line));
    }
    return banner;
  }

  private static MatrixMarketHeader sized(Matcher banner, String line, long offset) {
    boolean coordinate = banner.group(1).equals("coordinate");
    int mirror = banner.group(3).equals("general") ? 0 : banner.group(3).startsWith("sk") ? -1 : 1;
    if (!line.strip().matches("\\d{1,18}(\\h+\\d{1,18}){" + (coordinate ? 2 : 1) + "}")) {
      throw new BadValue(
          "%s is not a size line. Write the numbers of rows and columns%s",
          quote(line), coordinate ? ", and of entries" : "");
    }
    long[] size = Arrays.stream(line.strip().split("\\h+")).mapToLong(Long::parseLong).toArray();
    long rows = size[0];
    long columns = size[1];
    if (Math.min(rows, columns) < 1 || Math.max(rows, columns) > Integer.MAX_VALUE) {
      throw new BadValue(
          "the matrix is %s by %s. Each must be from 1 to %s", rows, columns, Integer.MAX_VALUE);
    }
    if (mirror != 0 && rows != columns) {
      throw new BadValue("a %s by %s matrix has no symmetry. Call it general", rows, columns);
    }
    long entries = coordinate ? size[2] : mirror == 0 ? rows * columns : rows * (rows + mirror) / 2;
    return new MatrixMarketHeader(
        coordinate,
        banner.group(2).equals("pattern"),
        mirror,
        (int) rows,
        (int) columns,
        entries,
        offset);
  }
}
