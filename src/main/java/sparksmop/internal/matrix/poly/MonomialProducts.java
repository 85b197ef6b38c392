package sparksmop.internal.matrix.poly;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.linalg.panel.PanelKernels;
import sparksmop.internal.linalg.panel.PanelKernels.Dense;
import sparksmop.internal.matrix.block.ScanKernels;

/**
 * Correlates a vector with a range of monomials, as a matrix product. A monomial is a prefix of its
 * variables times a suffix. The suffixes are tabled once. Those that may follow a prefix are a tail
 * of that table, and their monomials are a run of neighbouring columns.
 */
final class MonomialProducts {
  /** Runs this long, on average, hide the cost of their prefixes and of part-filled panels. */
  static final int GOOD_RUN = 100;

  /** A panel of so many rows, and a batch of so many prefixes, stay in a core's own cache. */
  private static final int SLAB_ROWS = 512;

  private static final int BATCH = 64;
  private static final int TILE = PanelKernels.TILE / 2;
  private static final ScanKernels KERNELS = ScanKernels.best();
  private static final int WIDTH = Panel.WIDEST;

  private final Monomials monomials;
  private final int suffixDegree;
  private final int prefixDegree;
  private final List<Slab> slabs = new ArrayList<>();

  /** The table is padded in front, because every tail reaches its end. */
  private final int tableEnd;

  /** Where the suffixes that begin with each variable start in the table. */
  private final int[] tailStarts;

  MonomialProducts(double[][] variables, Monomials monomials, int suffixDegree) {
    this.monomials = monomials;
    this.suffixDegree = suffixDegree;
    prefixDegree = monomials.degree() - suffixDegree;
    int count = variables.length;
    tableEnd = (int) (Monomials.exactDegree(count, suffixDegree) + WIDTH - 1) / WIDTH * WIDTH;
    tailStarts = new int[count];
    Arrays.setAll(tailStarts, v -> tableEnd - (int) Monomials.exactDegree(count - v, suffixDegree));
    int rows = variables[0].length;
    for (int first = 0; first < rows; first += SLAB_ROWS) {
      slabs.add(slab(variables, first, Math.min(first + SLAB_ROWS, rows)));
    }
  }

  /** out[j] = the product of the vector and monomial first + j, for so many monomials. */
  void correlate(double[] vector, long first, int size, double[] out) {
    List<Run> runs = runs(first, size);
    Arrays.fill(out, 0, size, 0);
    double[] prefixes = new double[Math.min(BATCH, runs.size()) * slabs.get(0).rows()];
    double[] tile = new double[PanelKernels.TILE * WIDTH];
    for (Slab slab : slabs) {
      double[] part = Arrays.copyOfRange(vector, slab.firstRow, slab.firstRow + slab.rows());
      double[] scratch = new double[part.length];
      for (int from = 0; from < runs.size(); from += BATCH) {
        List<Run> batch = runs.subList(from, Math.min(from + BATCH, runs.size()));
        for (int i = 0; i < batch.size(); i++) {
          slab.multiply(part, batch.get(i).prefix, scratch, prefixes, i * part.length);
        }
        accumulate(slab, batch.toArray(Run[]::new), prefixes, tile, out);
      }
    }
  }

  private void accumulate(Slab slab, Run[] batch, double[] prefixes, double[] tile, double[] out) {
    int rows = slab.rows();
    int end = Arrays.stream(batch).mapToInt(Run::to).max().orElseThrow();
    for (int start = batch[0].from / WIDTH * WIDTH; start < end; start += WIDTH) {
      double[] panel = slab.panels[start / WIDTH];
      int stop = start + WIDTH;
      for (int i = 0; i < batch.length && batch[i].from < stop; i += TILE) {
        int height = Math.min(TILE, batch.length - i);
        PanelKernels.BEST.multiply(
            new Dense(prefixes, i * rows, rows, height, rows), panel, 0, WIDTH, tile, 0);
        for (int h = 0; h < height; h++) {
          Run run = batch[i + h];
          int from = Math.max(start, run.from);
          int count = Math.min(stop, run.to) - from;
          KERNELS.add(tile, h * WIDTH + from - start, count, out, run.outAt + from - run.from);
        }
      }
    }
  }

  /** The runs that make up a range of monomials, the longest tails first. */
  private List<Run> runs(long first, int size) {
    int[] named = monomials.variables(first);
    int[] prefix = new int[prefixDegree];
    int inPrefix = Math.max(named.length - suffixDegree, 0);
    for (int k = 0; k < inPrefix; k++) {
      prefix[prefixDegree - inPrefix + k] = named[k] + 1;
    }
    int from =
        tailStarts[0] + (int) monomials.index(Arrays.copyOfRange(named, inPrefix, named.length));
    List<Run> runs = new ArrayList<>();
    int covered = 0;
    while (covered < size) {
      int length = Math.min(tableEnd - from, size - covered);
      runs.add(new Run(prefix.clone(), from, from + length, covered));
      covered += length;
      Tuples.advance(prefix, prefixDegree, tailStarts.length);
      from = tailStarts[prefix[prefixDegree - 1]];
    }
    runs.sort(Comparator.comparingInt(Run::from));
    return runs;
  }

  private Slab slab(double[][] variables, int from, int to) {
    double[][] parts = new double[variables.length][];
    Arrays.setAll(parts, v -> Arrays.copyOfRange(variables[v], from, to));
    Slab slab = new Slab(from, parts, new double[tableEnd / WIDTH][WIDTH * (to - from)]);
    int[] suffix = new int[suffixDegree];
    double[] product = new double[to - from];
    for (int place = tailStarts[0]; place < tableEnd; place++) {
      slab.multiply(parts[0], suffix, product, product, 0);
      double[] panel = slab.panels[place / WIDTH];
      for (int row = 0; row < product.length; row++) {
        panel[row * WIDTH + place % WIDTH] = product[row];
      }
      Tuples.advance(suffix, suffixDegree, variables.length);
    }
    return slab;
  }

  /** The monomials of one prefix and the suffixes [from, to), whose results start at outAt. */
  private record Run(int[] prefix, int from, int to, int outAt) {}

  /** Some consecutive rows of the variables and of the table. */
  private record Slab(int firstRow, double[][] variables, double[][] panels) {
    int rows() {
      return variables[0].length;
    }

    /** Writes the vector times the chosen variables, of which there is at least one. */
    void multiply(double[] vector, int[] chosen, double[] scratch, double[] out, int at) {
      double[] product = vector;
      for (int k = 0; k < chosen.length - 1; k++) {
        if (chosen[k] != 0) {
          KERNELS.times(product, variables[chosen[k]], scratch, 0);
          product = scratch;
        }
      }
      KERNELS.times(product, variables[chosen[chosen.length - 1]], out, at);
    }
  }
}
