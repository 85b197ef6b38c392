package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.BitSet;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.plink.People.Person;
import sparksmop.internal.io.plink.calls.FrequencyFilter;
import sparksmop.internal.io.plink.calls.FrequencyFilter.Failures;
import sparksmop.internal.io.plink.calls.FrequencyFilter.Group;
import sparksmop.internal.io.plink.calls.PeopleSubset;
import sparksmop.internal.io.plink.calls.VariantSubset;
import sparksmop.internal.io.source.InputOptions.GenotypeOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;

/** Which people and variants are used: --keep, --extract, --geno and --maf, in PLINK 2's order. */
record Filters(Reading reading) {

  /** A line of --keep has a family and an id. An id alone is that of somebody with no family. */
  People people(People all) {
    String keep = reading.options().genotypes().keep();
    if (keep == null) {
      return all;
    }
    Set<String> listed = new HashSet<>();
    boolean[] idFirst = {false};
    visit(
        keep,
        fields -> {
          String first = fields.text(0);
          if (listed.isEmpty() && first.matches("#?[FI]ID")) {
            idFirst[0] = first.endsWith("IID");
          } else if (idFirst[0] || !fields.has(2)) {
            listed.add(Person.key(Person.NO_FAMILY, first));
          } else {
            listed.add(Person.key(first, fields.text(1)));
          }
        });
    People kept = all.only(person -> listed.contains(person.key()));
    if (kept.count() == 0) {
      throw new InvalidInputException(
          "%s names nobody in %s. Each line of --keep needs a family and an id, such as %s"
              .formatted(keep, all.file(), quote(all.all().get(0).key())));
    }
    reading.note(
        "--keep leaves %s of the %s people%s"
            .formatted(kept.count(), all.count(), notFound(listed.size() - kept.count())));
    return kept;
  }

  /** Every word of the file is an id. Null without --extract. */
  @Nullable Set<String> idsToExtract() {
    String extract = reading.options().genotypes().extract();
    if (extract == null) {
      return null;
    }
    Set<String> listed = new HashSet<>();
    visit(extract, fields -> listed.addAll(fields.all()));
    return listed;
  }

  /** Frequencies are those among all these people, whether or not they have a label. */
  VariantSubset variants(FileSets files, People people, @Nullable Set<String> extract) {
    GenotypeOptions options = reading.options().genotypes();
    BitSet chosen = new BitSet();
    chosen.set(0, files.variants().count());
    if (extract != null) {
      chosen = extracted(files.variants(), extract);
    }
    leaveOut(chosen, files.variants().withoutTwoAlleles(), "do not have exactly two alleles");
    if (options.geno() != null || options.maf() != null) {
      Failures failures = failures(files, people, chosen);
      leaveOut(chosen, failures.oftenMissing(), "lack more calls than --geno allows");
      leaveOut(chosen, failures.rare(), "are rarer than --maf allows");
    }
    return VariantSubset.of(chosen, files.variants().count());
  }

  private BitSet extracted(Variants variants, Set<String> listed) {
    Set<String> absent = new HashSet<>(listed);
    BitSet chosen =
        variants.matching(
            entry -> {
              String id = entry.id();
              absent.remove(id);
              return listed.contains(id);
            });
    if (chosen.isEmpty()) {
      throw new InvalidInputException(
          "%s names no variant of %s. --extract needs ids as they are written there, with no allele added"
              .formatted(reading.options().genotypes().extract(), reading.options().input()));
    }
    reading.note(
        "--extract leaves %s of the %s variants%s"
            .formatted(chosen.cardinality(), variants.count(), notFound(absent.size())));
    return chosen;
  }

  private Failures failures(FileSets files, People people, BitSet chosen) {
    GenotypeOptions options = reading.options().genotypes();
    People founders = people.only(Person::isFounder);
    if (options.maf() != null && founders.count() < people.count()) {
      reading.note(
          founders.count() == 0
              ? "--maf counts all people, since none is a founder"
              : "--maf counts only the %s people who have no parent listed, as in PLINK"
                  .formatted(founders.count()));
    }
    Variants variants = files.variants();
    BitSet onX = new BitSet();
    BitSet onY = new BitSet();
    variants.visit(
        (entry, number) -> {
          Variant variant = entry.variant();
          onX.set(number, variant.isOnX());
          onY.set(number, variant.isOnY());
        });
    return new FrequencyFilter(
            Objects.requireNonNullElse(options.geno(), 1.0),
            Objects.requireNonNullElse(options.maf(), 0.0),
            group(people),
            group(founders.count() == 0 ? people : founders),
            onX,
            onY)
        .apply(
            reading.spark().sparkContext(),
            files.calls(),
            VariantSubset.of(chosen, variants.count()));
  }

  private static Group group(People people) {
    return new Group(
        new PeopleSubset(people.places()), new PeopleSubset(people.only(Person::isMale).places()));
  }

  private void leaveOut(BitSet chosen, BitSet failing, String reason) {
    int before = chosen.cardinality();
    chosen.andNot(failing);
    if (chosen.isEmpty()) {
      throw new InvalidInputException(
          "no variant of %s is left, since the last %s %s"
              .formatted(reading.options().input(), before, reason));
    }
    if (chosen.cardinality() < before) {
      reading.note(
          "%s of %s variants %s, and are left out"
              .formatted(before - chosen.cardinality(), before, reason));
    }
  }

  private void visit(String list, Consumer<Fields> visitor) {
    Fields.visit(reading.storage(), new Location(reading, list, "text").onlyTextFile(), visitor);
  }

  private static String notFound(int count) {
    return count == 0 ? "" : "; %s of its ids are not in the input".formatted(count);
  }
}
