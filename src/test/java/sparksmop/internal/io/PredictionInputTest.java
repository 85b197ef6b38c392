package sparksmop.internal.io;

import static java.lang.Double.NaN;

import java.util.Map;
import org.junit.jupiter.api.Test;
import sparksmop.internal.io.source.ModelColumns;

class PredictionInputTest extends InputTestBase {
  private static final ModelColumns NUMBERED = new ModelColumns(3, Map.of(0, "1", 2, "3"));
  private static final ModelColumns NAMED = new ModelColumns(3, Map.of(0, "a", 2, "c"));

  @Test
  void libsvmMayBeNarrowerWiderOrUnlabelled() {
    splitEvery(8);
    predict(NUMBERED, write("a.svm", "1 1:5\n1:6 2:9 3:7 900:8\n2\n"))
        .is(new double[] {1, 5, 0, 0}, new double[] {NaN, 6, 0, 7}, new double[] {2, 0, 0, 0});
  }

  @Test
  void aModelFittedFromZeroIsNotShiftedByAForgottenFlag() {
    predict(new ModelColumns(3, Map.of(1, "1")), write("a.svm", "1 1:5 2:6\n"))
        .is(new double[] {1, 0, 5, 0})
        .noting("from 0");
  }

  @Test
  void numberedKeysMatchLibsvmIndices() {
    predict(new ModelColumns(2, Map.of(0, "40", 1, "70")), write("a.svm", "1 1:1 70:5\n"))
        .is(new double[] {1, 0, 5});
  }

  @Test
  void csvColumnsAreMatchedByNameAndUnusedOnesMayBeAnything() {
    predict(NAMED, write("a.csv", "C,note,label,a,id\n7,x,,5,p\n8,,2,6,q\n"), "--id", "id")
        .is(new double[] {NaN, 5, 0, 7}, new double[] {2, 6, 0, 8})
        .named("p", "q");
    predict(new ModelColumns(1, Map.of(0, "a")), write("b.csv", "a\n5\n"))
        .is(new double[] {NaN, 5});
    refused(() -> predict(NAMED, write("c.csv", "a,b,d\n1,2,3\n")), "lacks", "'c'");
    refused(() -> predict(NAMED, write("d.csv", "a,c\n1,\n")), "line 2", "'c' is empty");
  }

  @Test
  void positionsAreUsedOnlyWhereOneSideHasNoNames() {
    double[] row = {1, 5, 0, 7};
    predict(NAMED, write("a.svm", "1 1:5 2:6 3:7\n")).is(row).noting("by position");
    String named = write("a.csv", "y,u,v,w\n1,5,6,7\n");
    predict(NUMBERED, named, "--label", "y").is(row).noting("by position");
    refused(() -> predict(NUMBERED, named), "4 features", "--label");
    predict(NUMBERED, write("b.csv", "1,5,6,7\n"), "--header-line", "0", "--label", "1").is(row);
  }

  @Test
  void matrixMarketNeedsNoLabels() {
    String file =
        write("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 4 2\n2 3 7\n1 4 1");
    predict(NUMBERED, file)
        .is(new double[] {NaN, 0, 0, 0}, new double[] {NaN, 0, 0, 7})
        .noting("4 columns");
  }
}
