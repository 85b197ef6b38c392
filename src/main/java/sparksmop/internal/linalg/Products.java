package sparksmop.internal.linalg;

import static sparksmop.internal.linalg.Kernels.TILE;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import sparksmop.internal.linalg.coded.BitCounts;
import sparksmop.internal.linalg.coded.SharedProducts;
import sparksmop.internal.linalg.coded.SharedVector;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.linalg.panel.PanelKernels;

/** All products between a few vectors and many others, reading each of the many only once. */
public final class Products {
  /** How many vectors on the short side are best taken at a time. */
  public static final int BATCH = Kernels.WIDE * Kernels.BEST.lanes();

  /** So many doubles stay in a core's second-level cache. */
  private static final int CACHED = 1 << 15;

  private Products() {}

  /** The result's [i][j] is few[i]ᵀmany[j], for dense vectors of length n. */
  private static double[][] dense(double[][] few, double[][] many, int n) {
    double[][] xs = padded(few);
    double[][] ys = padded(many);
    double[][] products = new double[few.length][ys.length];
    int parts = Parallel.parts((long) n * few.length * many.length / TILE);
    Parallel.forEach(
        parts,
        part -> {
          double[] tile = new double[TILE * TILE];
          int tiles = ys.length / TILE;
          for (int j = TILE * (tiles * part / parts);
              j < TILE * (tiles * (part + 1) / parts);
              j += TILE) {
            for (int i = 0; i < few.length; i += TILE) {
              if (i + 1 == few.length) {
                Kernels.BEST.dotFour(ys, j, few[i], n, products[i], j);
                continue;
              }
              Kernels.BEST.dotTile(xs, i, ys, j, n, tile);
              for (int row = i; row < Math.min(i + TILE, few.length); row++) {
                System.arraycopy(tile, TILE * (row - i), products[row], j, TILE);
              }
            }
          }
        });
    return products;
  }

  private static double[][] padded(double[][] vectors) {
    double[][] padded = Arrays.copyOf(vectors, (vectors.length + TILE - 1) / TILE * TILE);
    Arrays.fill(padded, vectors.length, padded.length, vectors[0]);
    return padded;
  }

  /** The result's [i][j] is few[i]ᵀmany[j], for vectors of length n with their subspace removed. */
  public static double[][] of(DesignVector[] few, DesignVector[] many, int n) {
    double[][] products =
        byKind(
            few,
            DesignVector::isSparse,
            some -> inBatches(some, BATCH, batch -> ofSparse(batch, many, n)),
            others -> inBatches(others, 2 * Panel.WIDEST, batch -> mixed(batch, many, n)));
    for (int i = 0; i < few.length; i++) {
      for (int j = 0; j < many.length && !few[i].isProjected(); j++) {
        products[i][j] -= few[i].overlap(many[j]);
      }
    }
    return products;
  }

  /** The rows of the vectors of one kind and those of the others, in the vectors' order. */
  private static double[][] byKind(
      DesignVector[] few,
      Predicate<DesignVector> kind,
      Function<DesignVector[], double[][]> ofKind,
      Function<DesignVector[], double[][]> ofOthers) {
    Iterator<double[]> first =
        List.of(ofKind.apply(Stream.of(few).filter(kind).toArray(DesignVector[]::new))).iterator();
    Iterator<double[]> second =
        List.of(ofOthers.apply(Stream.of(few).filter(kind.negate()).toArray(DesignVector[]::new)))
            .iterator();
    return Stream.of(few)
        .map(vector -> (kind.test(vector) ? first : second).next())
        .toArray(double[][]::new);
  }

  private static double[][] inBatches(
      DesignVector[] few, int batch, Function<DesignVector[], double[][]> multiply) {
    double[][] products = new double[few.length][];
    for (int from = 0; from < few.length; from += batch) {
      DesignVector[] some = Arrays.copyOfRange(few, from, Math.min(from + batch, few.length));
      System.arraycopy(multiply.apply(some), 0, products, from, some.length);
    }
    return products;
  }

  /** Whichever side has fewer vectors to write out is written out. */
  private static double[][] ofSparse(DesignVector[] few, DesignVector[] many, int n) {
    double[][] products = new double[few.length][many.length];
    fill(products, many, DesignVector::isSparse, some -> withSparse(few, some, n));
    fill(
        products,
        many,
        vector -> !vector.isSparse(),
        some ->
            some.length > few.length
                ? ofStored(stored(few, n), some)
                : byDots(few, stored(some, n)));
    return products;
  }

  private static double[][] byDots(DesignVector[] few, double[][] many) {
    return Stream.of(few)
        .map(vector -> Stream.of(many).mapToDouble(vector::dot).toArray())
        .toArray(double[][]::new);
  }

  /** Bit counts serve the pairs of two-bit vectors, if they can. The others are written out. */
  private static double[][] mixed(DesignVector[] few, DesignVector[] many, int n) {
    Predicate<DesignVector> twoBit = vector -> vector.shared instanceof TwoBitVector;
    if (Stream.of(few)
        .filter(twoBit)
        .limit(1)
        .noneMatch(vector -> BitCounts.serves(vector.values))) {
      return ofStored(stored(few, n), many);
    }
    return byKind(
        few,
        twoBit,
        counted -> {
          double[][] products = new double[counted.length][many.length];
          fill(products, many, twoBit, some -> byCounting(counted, some));
          fill(products, many, twoBit.negate(), some -> ofStored(stored(counted, n), some));
          return products;
        },
        rest -> ofStored(stored(rest, n), many));
  }

  private static double[][] stored(DesignVector[] vectors, int n) {
    return Stream.of(vectors).map(vector -> vector.stored(n)).toArray(double[][]::new);
  }

  private static double[][] byCounting(DesignVector[] few, DesignVector[] many) {
    BitCounts counts = new BitCounts(codes(few), few[0].values);
    TwoBitVector[] codes = codes(many);
    double[][] products = new double[few.length][many.length];
    int parts = Parallel.parts((long) few.length * many.length * few[0].values.length / 8);
    Parallel.forEach(
        parts,
        part ->
            counts.products(
                codes, many.length * part / parts, many.length * (part + 1) / parts, products));
    for (int i = 0; i < few.length; i++) {
      for (int j = 0; j < many.length; j++) {
        products[i][j] *= few[i].factor * many[j].factor;
      }
    }
    return products;
  }

  private static TwoBitVector[] codes(DesignVector[] vectors) {
    return Stream.of(vectors)
        .map(vector -> (TwoBitVector) vector.shared)
        .toArray(TwoBitVector[]::new);
  }

  /** The products of dense vectors with the stored entries of others, each kind in its own way. */
  static double[][] ofStored(double[][] few, DesignVector[] many) {
    double[][] products = new double[few.length][many.length];
    fill(products, many, DesignVector::isDense, some -> withDense(few, some));
    fill(products, many, vector -> vector.shared != null, some -> withShared(few, some));
    fill(products, many, DesignVector::isSparse, some -> withSparse(few, some));
    return products;
  }

  private static void fill(
      double[][] products,
      DesignVector[] many,
      Predicate<DesignVector> kind,
      Function<DesignVector[], double[][]> multiply) {
    int[] places = new int[many.length];
    DesignVector[] some = new DesignVector[many.length];
    int count = 0;
    for (int j = 0; j < many.length; j++) {
      places[count] = j;
      some[count] = many[j];
      count += kind.test(many[j]) ? 1 : 0;
    }
    if (count > 0 && products.length > 0) {
      double[][] part = multiply.apply(Arrays.copyOf(some, count));
      for (int i = 0; i < part.length; i++) {
        for (int k = 0; k < count; k++) {
          products[i][places[k]] = part[i][k];
        }
      }
    }
  }

  private static double[][] withDense(double[][] few, DesignVector[] many) {
    int n = few[0].length;
    double[][] values = Stream.of(many).map(vector -> vector.values).toArray(double[][]::new);
    boolean cached = (long) n * TILE <= CACHED;
    if (few.length < Panel.FEWEST
        || (cached && (few.length < 2 * TILE || many.length < Panel.BATCH))) {
      return dense(few, values, n);
    }
    return byPanels(
        few,
        many.length,
        (j, top, height, out, at) -> System.arraycopy(values[j], top, out, at, height));
  }

  /** The rows' scales, which the many share, go to the few. */
  private static double[][] withShared(double[][] few, DesignVector[] many) {
    SharedVector[] shared =
        Stream.of(many).map(vector -> vector.shared).toArray(SharedVector[]::new);
    double[][] scaled =
        Stream.of(few).map(y -> Vectors.times(many[0].values, y)).toArray(double[][]::new);
    double[][] products = new double[few.length][];
    if (few.length < Panel.FEWEST) {
      Arrays.setAll(products, i -> SharedProducts.EXACT.dots(shared, scaled[i]));
    } else {
      products =
          byPanels(
              scaled,
              many.length,
              (j, top, height, out, at) -> shared[j].expand(top, height, out, at));
    }
    for (double[] row : products) {
      for (int j = 0; j < row.length; j++) {
        row[j] *= many[j].factor;
      }
    }
    return products;
  }

  private static double[][] byPanels(double[][] few, int count, Panel.Slabs many) {
    double[][] products = new double[few.length][count];
    int tiles = (count + PanelKernels.TILE - 1) / PanelKernels.TILE;
    for (int next = 0; next < few.length; next += Panel.WIDEST) {
      int first = next;
      Panel shared = new Panel(few, first, Math.min(Panel.WIDEST, few.length - first));
      int parts = Parallel.parts((long) few[0].length * shared.width() * count / PanelKernels.TILE);
      Parallel.forEach(
          parts,
          part -> {
            Panel panel = part == 0 ? shared : new Panel(shared);
            int start = PanelKernels.TILE * (tiles * part / parts);
            int end = Math.min(PanelKernels.TILE * (tiles * (part + 1) / parts), count);
            for (int from = start; from < end; from += Panel.BATCH) {
              int to = Math.min(from + Panel.BATCH, end);
              panel.multiply(many, from, to);
              panel.copyProducts(from, to, j -> j, products, first);
            }
          });
    }
    return products;
  }

  private static double[][] withSparse(double[][] few, DesignVector[] many) {
    DesignVector[] dense = Stream.of(few).map(DesignVector::dense).toArray(DesignVector[]::new);
    return inBatches(dense, BATCH, some -> withSparse(some, many, few[0].length));
  }

  /** With the few spread out row by row, one stored entry of another serves them all at once. */
  private static double[][] withSparse(DesignVector[] few, DesignVector[] many, int n) {
    int width = few.length <= Kernels.BEST.lanes() ? Kernels.BEST.lanes() : BATCH;
    int height = Math.min(n, CACHED / width);
    double[][] sums = new double[many.length][width];
    long work = Arrays.stream(many).mapToLong(DesignVector::work).sum();
    int parts = Math.min(Parallel.parts(work), Runtime.getRuntime().availableProcessors());
    Parallel.forEach(
        parts,
        part -> {
          double[] interleaved = new double[height * width];
          int[] spreadOut = new int[few.length];
          int[] done = new int[many.length];
          for (int top = 0; top < n; top += height) {
            spread(few, spreadOut, top, height, width, interleaved);
            for (int j = part; j < many.length; j += parts) {
              int end = many[j].entriesAbove(top + height, done[j]);
              Kernels.BEST.addInterleaved(
                  many[j].rows, many[j].values, done[j], end, top, interleaved, sums[j]);
              done[j] = end;
            }
          }
        });
    double[][] products = new double[few.length][many.length];
    for (int j = 0; j < many.length; j++) {
      for (int i = 0; i < few.length; i++) {
        products[i][j] = sums[j][i];
      }
    }
    return products;
  }

  private static void spread(
      DesignVector[] few, int[] done, int top, int height, int width, double[] interleaved) {
    Arrays.fill(interleaved, 0);
    for (int i = 0; i < few.length; i++) {
      int[] rows = few[i].rows;
      int end = few[i].entriesAbove(top + height, done[i]);
      for (int k = done[i]; k < end; k++) {
        interleaved[((rows == null ? k : rows[k]) - top) * width + i] = few[i].values[k];
      }
      done[i] = end;
    }
  }

  /** The rows of the Gram matrix, each at least as far as its diagonal. */
  public static double[][] lowerGram(DesignVector[] columns, int n) {
    double[][] rows = new double[columns.length][];
    for (int from = 0; from < rows.length; from += BATCH) {
      int to = Math.min(rows.length, from + BATCH);
      System.arraycopy(
          of(Arrays.copyOfRange(columns, from, to), Arrays.copyOf(columns, to), n),
          0,
          rows,
          from,
          to - from);
    }
    return rows;
  }
}
