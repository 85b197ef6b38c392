package sparksmop.internal.io.plink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.plink.calls.BgenFile;

/**
 * The variants of a BGEN file. They lie between the calls, where finding them takes a seek each. So
 * the file is walked once, and they are kept as packed text of about ten bytes a variant.
 *
 * @param packed a line for each variant: chromosome, position, id and the alleles, parted by tabs
 */
record BgenVariants(BgenFile file, byte[] packed) implements VariantList {
  private static final int ID = 2;
  private static final int FIRST_ALLELE = 3;

  /** What no field of PLINK's files, and so none of score.txt, can hold. */
  private static final Pattern SEPARATOR = Pattern.compile("[\\s\\p{Cntrl}]");

  /** UK Biobank writes chromosome 1 as 01. */
  private static final Pattern PADDING = Pattern.compile("^0(?=\\d$)");

  static BgenVariants read(Storage storage, StoredFile bgen) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    BgenFile file;
    try (PrintWriter out =
        new PrintWriter(
            new BufferedWriter(new OutputStreamWriter(new DeflaterOutputStream(bytes), UTF_8)))) {
      file =
          BgenFile.walk(
              storage,
              bgen,
              variant -> {
                out.print(field(PADDING.matcher(variant.chromosome()).replaceFirst("")));
                out.print("\t" + variant.position() + "\t" + field(variant.id()));
                variant.alleles().forEach(allele -> out.print("\t" + field(allele)));
                out.print('\n');
              });
    }
    return new BgenVariants(file, bytes.toByteArray());
  }

  @Override
  public String name() {
    return file.file().name();
  }

  @Override
  public void visit(Consumer<Entry> visitor) {
    int number = 1;
    try (BufferedReader in =
        new BufferedReader(
            new InputStreamReader(
                new InflaterInputStream(new ByteArrayInputStream(packed)), UTF_8))) {
      for (String line = in.readLine(); line != null; line = in.readLine(), number++) {
        visitor.accept(new Line(List.of(line.split("\t", -1))));
      }
    } catch (BadValue fault) {
      throw fault.at("variant %s of %s".formatted(number, name()));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static String field(String text) {
    return text.isEmpty() ? "." : SEPARATOR.matcher(text).replaceAll("_");
  }

  private record Line(List<String> fields) implements Entry {
    @Override
    public String id() {
      return fields.get(ID);
    }

    @Override
    public long idHash() {
      byte[] id = id().getBytes(UTF_8);
      return Fields.hash(id, 0, id.length);
    }

    @Override
    public boolean hasTwoAlleles() {
      return fields.size() == FIRST_ALLELE + 2;
    }

    @Override
    public Variant variant() {
      return new Variant(fields.get(0), fields.get(1), id(), allele(0), allele(1), false);
    }

    private String allele(int which) {
      return FIRST_ALLELE + which < fields.size()
          ? fields.get(FIRST_ALLELE + which)
          : Variant.UNSEEN;
    }
  }
}
