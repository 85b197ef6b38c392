package sparksmop.internal.io;

import java.util.List;
import java.util.regex.Pattern;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Location;

/** Formats that we do not read, each with a way to convert it. */
final class ForeignFormats {
  private static final String ANY = ".*";
  private static final String ZIP = "PK\\x03\\x04";
  private static final String HDF5 = "\\x89HDF";
  private static final String TO_CSV = ".to_csv('data.csv', index=False)";

  /** A file is of the kind if both its extension and the start of its bytes match. */
  private record Kind(String name, String extension, String start, String conversion) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              "ARFF",
              ANY,
              "(?i)(%.*+\\R|\\s)*+@relation\\s",
              "pandas.DataFrame(scipy.io.arff.loadarff(FILE)[0])" + TO_CSV),
          new Kind(
              "ARFF",
              "arff",
              "\\s*%",
              "pandas.DataFrame(scipy.io.arff.loadarff(FILE)[0])" + TO_CSV),
          new Kind(
              "an xlsx or ods workbook",
              "xls[xmb]?|ods",
              ZIP,
              "Save As CSV, or pandas.read_excel(FILE)" + TO_CSV),
          new Kind(
              "an xls workbook",
              ANY,
              "\\xd0\\xcf\\x11\\xe0",
              "Save As CSV, or pandas.read_excel(FILE)" + TO_CSV),
          new Kind(
              "h5ad (AnnData)",
              "h5ad",
              HDF5,
              "scipy.io.mmwrite('data.mtx', anndata.read_h5ad(FILE).X), and give its var_names with --column-names"),
          new Kind("HDF5", ANY, HDF5, "h5py, and save the matrix with scipy.io.mmwrite"),
          new Kind("VCF", ANY, "##fileformat=VCF", "plink2 --vcf FILE --make-pgen --out data"),
          new Kind("BCF", ANY, "BCF\\x02", "plink2 --bcf FILE --make-pgen --out data"),
          new Kind(
              "a NumPy array",
              "np[yz]",
              "\\x93NUMPY|" + ZIP,
              "scipy.io.mmwrite('data.mtx', the array)"),
          new Kind(
              "a MATLAB file",
              ANY,
              "MATLAB \\d\\.\\d MAT",
              "scipy.io.loadmat and scipy.io.mmwrite"),
          new Kind("R data", "rds|rda|rdata", "", "R's write.csv(the data frame, 'data.csv')"),
          new Kind(
              "an SPSS, Stata or SAS file",
              "sav|dta|sas7bdat|xpt",
              "",
              "pandas.read_spss, read_stata or read_sas(FILE)" + TO_CSV),
          new Kind(
              "Arrow (Feather)",
              ANY,
              "ARROW1\\x00",
              "pandas.read_feather(FILE).to_parquet('data.parquet')"),
          new Kind(
              "JSON",
              "jsonl?|ndjson",
              "\\s*[\\[{]",
              "spark.read.json(FILE).write.parquet('data')"));

  private ForeignFormats() {}

  static void refuse(Location location) {
    if (location.files().isEmpty()) {
      return;
    }
    String head = location.unpackedHead();
    for (Kind kind : KINDS) {
      if (location.extension().matches(kind.extension())
          && Pattern.compile(kind.start()).matcher(head).lookingAt()) {
        throw new InvalidInputException(
            "%s is %s, which is not read here. Convert it with %s"
                .formatted(location.name(), kind.name(), kind.conversion()));
      }
    }
  }
}
