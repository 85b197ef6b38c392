package sparksmop.internal.options;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import sparksmop.Groups;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.selection.SelectionSettings;

/** All that bears on an answer, by flag, as a checkpoint stores it. Limits do not bear on it. */
public final class Fingerprint {
  private Fingerprint() {}

  public static Map<String, String> of(Target target, Settings settings) {
    return of(text(target), settings);
  }

  public static Map<String, String> of(PathSettings path, Settings settings) {
    String kind = path.targets().isEmpty() ? "adaptive" : path.targets().get(0).kind().name();
    double[] grid = path.targets().stream().mapToDouble(Target::value).toArray();
    Map<String, String> parts = of("path " + kind + " " + digest(grid), settings);
    parts.put("folds", text(path.folds()));
    parts.put("seed", text(path.seed()));
    parts.put(
        "splits",
        text(
            path.splits().stream()
                .flatMap(split -> Stream.of(split.training(), split.heldOut()))
                .mapToDouble(Arrays::hashCode)
                .toArray()));
    parts.put("score", text(path.score()));
    parts.put("repeats", text(path.repeats()));
    parts.put("time-by", text(path.isInTimeOrder()));
    parts.put("l1-ratio", text(path.l1Ratios().stream().mapToDouble(ratio -> ratio).toArray()));
    parts.put("max-non-zeros", text(path.maxNonZeros()));
    // A solve refits at its end, but the points in a checkpoint are finished.
    parts.put("refit", text(settings.refit()));
    return parts;
  }

  /** The subsamples are left out: each is the same, however many there are. */
  public static Map<String, String> of(SelectionSettings selection, Settings settings) {
    Map<String, String> parts = of("select", settings);
    parts.put("columns-per-fit", text(selection.columnsPerFit().orElse(0)));
    parts.put("false-columns", text(selection.falseColumns()));
    parts.put("p-values", text(selection.pValues()));
    parts.put("seed", text(selection.seed()));
    return parts;
  }

  /** The parts that differ. An option that an earlier release did not store had its default. */
  public static List<String> differences(Map<String, String> stored, Map<String, String> current) {
    Map<String, String> before = of(PathSettings.adaptive(), Settings.defaults());
    before.putAll(stored);
    return current.keySet().stream()
        .filter(name -> before.containsKey(name) && !before.get(name).equals(current.get(name)))
        .toList();
  }

  private static Map<String, String> of(String target, Settings settings) {
    Map<String, String> parts = new LinkedHashMap<>(Map.of("target", target));
    for (Option<?> option : Options.ALL) {
      if (option.fingerprinted != null) {
        parts.put(option.flag().substring(2), text(option.fingerprinted.apply(settings)));
      }
    }
    return parts;
  }

  private static String text(Object part) {
    if (part instanceof Optional<?> optional) {
      return optional.map(Fingerprint::text).orElse("");
    } else if (part instanceof Target target) {
      return target.kind() + " " + digest(target.value());
    } else if (part instanceof Penalty penalty) {
      return penalty.kind() + " " + digest(penalty.parameters());
    } else if (part instanceof Groups groups) {
      DoubleStream members =
          Arrays.stream(groups.groupOfColumn().orElse(new int[0]))
              .boxed()
              .flatMapToDouble(group -> DoubleStream.of(group, groups.weight(group)));
      return groups.size() + " " + digest(members.toArray());
    } else if (part instanceof double[] numbers) {
      return digest(numbers);
    }
    return part instanceof Double number ? digest(number) : part.toString();
  }

  /** Of the bits, because the text of a double differs between Java releases. */
  private static String digest(double... numbers) {
    CRC32 checksum = new CRC32();
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES);
    Arrays.stream(numbers).forEach(number -> checksum.update(bytes.putDouble(0, number).array()));
    return Long.toHexString(checksum.getValue());
  }
}
