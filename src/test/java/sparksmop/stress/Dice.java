package sparksmop.stress;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;

/** Seeded choices that remember their names, which then describe the problem. */
final class Dice {
  private final SplittableRandom random;
  private final List<String> notes = new ArrayList<>();

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  void note(String words) {
    notes.add(words);
  }

  String notes() {
    return String.join(", ", notes);
  }

  /** Whether a feature, present once in so many problems, is present in this one. */
  boolean has(String feature, int onceIn) {
    boolean present = oneIn(onceIn);
    if (present) {
      note(feature);
    }
    return present;
  }

  <E extends Enum<E>> E pick(Class<E> type) {
    return pick(List.of(type.getEnumConstants()));
  }

  <E extends Enum<E>> E pick(List<E> choices) {
    E choice = choices.get(random.nextInt(choices.size()));
    note(choice.name());
    return choice;
  }

  boolean oneIn(int chances) {
    return random.nextInt(chances) == 0;
  }

  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  double uniform(double low, double high) {
    return random.nextDouble(low, high);
  }

  double powerOfTen(double lowest, double highest) {
    return Math.pow(10, uniform(lowest, highest));
  }

  double gaussian() {
    return random.nextGaussian();
  }

  static double[] vector(int length, DoubleSupplier entry) {
    return DoubleStream.generate(entry).limit(length).toArray();
  }
}
