package sparksmop.internal.io.wide;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.TableOptions;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.phrase.Phrasing;

/** Finds the fields that --text names, and refuses those that cannot be text. */
final class TextFields {
  private TextFields() {}

  /** In the table's order, which the order of the flags thus does not change. */
  static List<Integer> of(InputOptions options, Table table, Roles roles, List<Integer> features) {
    Header header = table.header();
    TableOptions flags = options.table();
    if (table.isTransposed() && !flags.texts().isEmpty()) {
      throw new InvalidInputException("--text does not go with --transpose");
    }
    List<Integer> texts =
        flags.texts().stream()
            .map(name -> header.require(name, "--text"))
            .distinct()
            .sorted()
            .toList();
    Set<Integer> taken =
        Stream.concat(
                roles.fields().boxed(),
                Stream.of(flags.ignoredColumns(), flags.categorical(), flags.covariates())
                    .flatMap(List::stream)
                    .map(header::find))
            .collect(Collectors.toSet());
    for (int text : texts) {
      String name = table.feature(text).fieldName();
      if (taken.contains(text) || table.isVector(text)) {
        throw new InvalidInputException(
            "%s: --text names %s, which %s"
                .formatted(
                    header.owner(),
                    quote(name),
                    taken.contains(text) ? "another flag gives another role" : "holds vectors"));
      }
      // A model tells phrases and levels by their names alone.
      for (String other :
          header.namesOf(Stream.concat(features.stream(), texts.stream()).toList())) {
        if (other.startsWith(Phrasing.prefix(name)) || name.startsWith(Encoding.prefix(other))) {
          throw new InvalidInputException(
              "%s: the names of the column %s and of the phrases of %s could be confused. Rename one, or leave it out with --ignore-columns"
                  .formatted(header.owner(), quote(other), quote(name)));
        }
      }
    }
    return texts;
  }
}
