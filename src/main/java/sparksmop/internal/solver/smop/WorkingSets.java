package sparksmop.internal.solver.smop;

import java.util.stream.IntStream;
import sparksmop.internal.penalty.Gauge;

/** Chooses the columns that one outer step of {@link Ssnal} works on. */
public interface WorkingSets {
  /** Their positions, ascending: whole units, among them all whose coefficient is not 0. */
  int[] choose(Iterate iterate);

  Gauge gaugeOn(int[] positions);

  /** Gives the whole iterate the dual variable that was found on the working set. */
  void update(Iterate whole, int[] positions, Iterate part);

  /** No sieving: every step works on all columns. */
  record AllColumns(Gauge gauge) implements WorkingSets {
    @Override
    public int[] choose(Iterate iterate) {
      return IntStream.range(0, iterate.x.length).toArray();
    }

    @Override
    public Gauge gaugeOn(int[] positions) {
      return gauge;
    }

    @Override
    public void update(Iterate whole, int[] positions, Iterate part) {
      whole.y = part.y;
      whole.z = part.z;
    }
  }
}
