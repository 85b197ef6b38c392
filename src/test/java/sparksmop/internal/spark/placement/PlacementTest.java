package sparksmop.internal.spark.placement;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.spark.placement.Placement.NOWHERE;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlacementTest {
  private static final long[] SIX = {1, 1, 1, 1, 1, 1};

  @Test
  void sharesFollowTheSlots() {
    int[] none = {NOWHERE, NOWHERE, NOWHERE, NOWHERE, NOWHERE, NOWHERE};
    int[] homes = new Placement(new int[] {1, 2}, SIX, none).homes();
    assertArrayEquals(new int[] {0, 0, 1, 1, 1, 1}, Arrays.stream(homes).sorted().toArray());
  }

  @Test
  void onlyALostExecutorsPartitionsGetNewHomes() {
    int[] holders = {0, 1, NOWHERE, 0, 1, NOWHERE};
    Placement placement = new Placement(new int[] {1, 1}, SIX, holders);
    assertFalse(placement.rebalance());
    assertArrayEquals(new int[] {0, 1, 0, 0, 1, 1}, placement.homes());
  }

  @Test
  void newExecutorsTakeTheirShareAndNoMore() {
    Placement placement = new Placement(new int[] {1, 1, 1}, SIX, new int[6]);
    assertTrue(placement.rebalance());
    assertArrayEquals(new int[] {1, 2, 1, 2, 0, 0}, placement.homes());
  }

  @Test
  void aMoveThatOnlyShiftsTheExcessIsNotMade() {
    long[] sizes = {100, 101, 99, 98};
    assertFalse(new Placement(new int[] {1, 1, 1}, sizes, new int[] {0, 0, 1, 2}).rebalance());
  }

  @Test
  void fromAnyStartNoExecutorKeepsOneAndAHalfSharesAndThenNothingMoves() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      int[] slots = random.ints(1 + random.nextInt(20), 1, 5).toArray();
      int allSlots = Arrays.stream(slots).sum();
      long[] sizes = random.longs(2 * allSlots + random.nextInt(50), 90, 110).toArray();
      int[] holders =
          random.ints(sizes.length, NOWHERE, 1 + random.nextInt(slots.length)).toArray();
      Placement placement = new Placement(slots, sizes, holders);
      placement.rebalance();
      int[] homes = placement.homes();
      double[] loads = new double[slots.length];
      for (int k = 0; k < homes.length; k++) {
        loads[homes[k]] += (double) sizes[k] / slots[homes[k]];
      }
      double share = (double) Arrays.stream(sizes).sum() / allSlots;
      assertTrue(Arrays.stream(loads).allMatch(load -> load <= 1.5 * share), "trial " + trial);
      assertFalse(new Placement(slots, sizes, homes).rebalance(), "trial " + trial);
    }
  }
}
