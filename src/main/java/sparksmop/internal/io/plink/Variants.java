package sparksmop.internal.io.plink;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.BadValue;
import sparksmop.internal.io.text.TextFile;

/**
 * The variants of one or more .bim files, numbered in order. They may be tens of millions, so the
 * driver keeps only those that it is asked about, and reads the files again to find others.
 */
final class Variants {
  /**
   * The search for repeated ids holds at most about so many hashes, and reads the files more often.
   */
  private static final int MOST_HASHES = 1 << 23;

  private final Storage storage;
  private final List<TextFile> files;
  private final int[] counts;
  private final Map<Integer, Variant> known = new HashMap<>();

  /** Counts the variants, and refuses a malformed line or a repeated id. */
  Variants(Storage storage, List<TextFile> files) {
    this.storage = storage;
    this.files = files;
    counts = new int[files.size()];
    LongStream.Builder hashes = LongStream.builder();
    for (int f = 0; f < counts.length; f++) {
      int before = count();
      counts[f] =
          Fields.visit(
              storage,
              files.get(f),
              Variant.MEANING,
              (fields, index) -> {
                if (before + index < MOST_HASHES) {
                  hashes.add(fields.hash(Variant.ID_FIELD));
                }
              });
      if (counts[f] == 0) {
        throw new InvalidInputException(files.get(f).name() + " lists no variants. Copy it again");
      }
    }
    int shares = (count() - 1) / MOST_HASHES + 1;
    for (int share = 0; share < shares; share++) {
      refuseRepeats((shares == 1 ? hashes.build() : hashes(share, shares)).sorted().toArray());
    }
  }

  int count() {
    return Math.toIntExact(IntStream.of(counts).asLongStream().sum());
  }

  int countIn(int file) {
    return counts[file];
  }

  /** The variants with these numbers. */
  List<Variant> get(int[] numbers) {
    Set<Integer> unknown =
        IntStream.of(numbers)
            .filter(number -> !known.containsKey(number))
            .boxed()
            .collect(Collectors.toSet());
    if (!unknown.isEmpty()) {
      visit(
          (fields, number) -> {
            if (unknown.contains(number)) {
              known.put(number, Variant.of(fields));
            }
          });
    }
    return IntStream.of(numbers)
        .mapToObj(number -> Objects.requireNonNull(known.get(number)))
        .toList();
  }

  /**
   * The number of the variant that each column's name refers to, whichever allele it names; or -1.
   */
  int[] find(List<String> names) {
    Map<String, Integer> numbers = new HashMap<>();
    names.forEach(name -> Variant.idsIn(name).forEach(id -> numbers.put(id, -1)));
    visit(
        (fields, number) -> {
          if (numbers.replace(fields.text(Variant.ID_FIELD), number) != null) {
            known.put(number, Variant.of(fields));
          }
        });
    return names.stream()
        .mapToInt(
            name ->
                Variant.idsIn(name).stream()
                    .mapToInt(id -> numbers.getOrDefault(id, -1))
                    .filter(number -> number >= 0)
                    .reduce((shorter, longer) -> longer)
                    .orElse(-1))
        .toArray();
  }

  private LongStream hashes(int share, int shares) {
    LongStream.Builder hashes = LongStream.builder();
    visit(
        (fields, number) -> {
          long hash = fields.hash(Variant.ID_FIELD);
          if (Math.floorMod(hash, shares) == share) {
            hashes.add(hash);
          }
        });
    return hashes.build();
  }

  /** Equal hashes are only a suspicion, which the ids themselves confirm. */
  private void refuseRepeats(long[] sortedHashes) {
    for (int k = 1; k < sortedHashes.length; k++) {
      long hash = sortedHashes[k];
      if (hash == sortedHashes[k - 1]) {
        Set<String> seen = new HashSet<>();
        visit(
            (fields, number) -> {
              if (fields.hash(Variant.ID_FIELD) == hash
                  && !seen.add(fields.text(Variant.ID_FIELD))) {
                throw new BadValue(
                    "the variant id %s is repeated. A model names its variants, so give each an id of its own, as plink2 --set-all-var-ids does",
                    quote(fields.text(Variant.ID_FIELD)));
              }
            });
      }
    }
  }

  private void visit(ObjIntConsumer<Fields> visitor) {
    int first = 0;
    for (TextFile file : files) {
      int offset = first;
      first +=
          Fields.visit(
              storage,
              file,
              Variant.MEANING,
              (fields, index) -> visitor.accept(fields, offset + index));
    }
  }
}
