package sparksmop.conic;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksmop.Coefficients;
import sparksmop.Data;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Target;
import sparksmop.testing.TestSpark;

/**
 * The conversion of regParam and elasticNetParam in docs/modelling.md gives MLlib's coefficients.
 */
class MllibConversionTest {
  private static final int ROWS = 30;
  private static final double REG_PARAM = 0.1;
  private static final double MIX = 0.4;

  @ParameterizedTest
  @EnumSource(names = {"SQUARED", "LOGISTIC"})
  void theConvertedPenaltyGivesTheSameModel(Loss loss) {
    Random random = new Random(0);
    double[][] a = new double[ROWS][];
    Arrays.setAll(a, i -> random.doubles(3, 0, 4).toArray());
    double[] b =
        Arrays.stream(a)
            .mapToDouble(row -> 3 * row[0] - 2 * row[1] + 4 * random.nextGaussian())
            .map(label -> loss == Loss.SQUARED ? label : label > 2 ? 1 : 0)
            .toArray();
    double s = loss == Loss.SQUARED ? Math.sqrt(StatUtils.variance(b)) : 1;
    double l1 = ROWS * REG_PARAM * MIX;
    double l2 = ROWS * REG_PARAM * (1 - MIX) / s;
    Settings settings =
        Settings.defaults()
            .withLoss(loss)
            .withIntercept(true)
            .withStandardize(true)
            .withPenalty(Penalty.elasticNet(l1 / (l1 + l2)));

    Coefficients ours =
        Smop.solve(Data.ofRows(a, b), Target.lambda(l1 + l2), settings).coefficients();

    double[] theirs = mllib(loss, a, b).toArray();
    assertArrayEquals(
        Arrays.stream(theirs).filter(value -> value != 0).toArray(), ours.values(), 1e-4);
  }

  private static Vector mllib(Loss loss, double[][] a, double[] b) {
    List<Row> rows =
        IntStream.range(0, ROWS)
            .mapToObj(i -> RowFactory.create(b[i], new DenseVector(a[i])))
            .toList();
    StructType schema =
        new StructType().add("label", "double").add("features", SQLDataTypes.VectorType());
    Dataset<Row> data = TestSpark.session().createDataFrame(rows, schema).coalesce(1);
    return loss == Loss.SQUARED
        ? new LinearRegression()
            .setSolver("l-bfgs")
            .setRegParam(REG_PARAM)
            .setElasticNetParam(MIX)
            .setTol(1e-12)
            .fit(data)
            .coefficients()
        : new LogisticRegression()
            .setRegParam(REG_PARAM)
            .setElasticNetParam(MIX)
            .setTol(1e-12)
            .fit(data)
            .coefficients();
  }
}
