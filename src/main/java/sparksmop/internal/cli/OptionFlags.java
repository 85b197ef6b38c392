package sparksmop.internal.cli;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.Require;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Option.Scope;
import sparksmop.internal.options.Options;
import sparksmop.internal.penalty.PenaltyType;

/** The declared options as flags. An option with a number for each column names a side file. */
final class OptionFlags {
  private static final String AUTOMATIC = "auto";

  private final CommandSpec command;
  private final Map<Option<?>, Object> given = new HashMap<>();
  private final Map<Option<?>, String> files = new HashMap<>();
  private final Choices choices = new Choices(given, Option::byDefault, Option::flag);

  /** Reads a command that has been parsed. */
  OptionFlags(CommandSpec command, Scope scope) {
    this.command = command;
    for (List<Option<?>> sharing : byFlag(scope)) {
      Object value = command.findOption(sharing.get(0).flag()).getValue();
      if (value != null) {
        read(sharing.get(0), value);
      }
    }
    String times = command.findOption(Options.TIME_BY_COL.flag()).getValue();
    if (times != null) {
      given.put(Options.TIME_BY_COL, times);
    }
    List<String> texts = command.findOption(Options.TEXT_COL.flag()).getValue();
    if (!texts.isEmpty()) {
      given.put(Options.TEXT_COL, texts.get(0));
    }
    // The summary lists what the flags hold, so they take the defaults that are in force.
    for (Option<?> option : withFlags(scope)) {
      OptionSpec flag = command.findOption(option.flag());
      if (flag.getValue() == null && choices.isInForce(option) && option != Options.SQRT_LASSO) {
        option.byDefault().ifPresent(flag::setValue);
      }
    }
  }

  /** Gives a command the flags of a scope, and those of the settings. */
  static void declare(CommandSpec command, Scope scope) {
    for (List<Option<?>> sharing : byFlag(scope)) {
      Option<?> option = sharing.get(0);
      OptionSpec.Builder flag =
          OptionSpec.builder(option.flag())
              .type(isFile(option) ? String.class : option.type())
              .paramLabel(option.valueLabel())
              .description(
                  sharing.stream().map(OptionFlags::help).collect(Collectors.joining(" ")));
      if (option == Options.SQRT_LASSO) {
        flag.type(String.class).arity("0..1").fallbackValue(AUTOMATIC);
      } else if (option == Options.L1_RATIO) {
        flag.type(double[].class).splitRegex(",").arity("1");
      } else if (option.type().isArray() && !isFile(option)) {
        flag.splitRegex(",").arity("1");
      }
      command.addOption(flag.build());
    }
  }

  /** Until {@link #readFiles}, a single column stands in for the contents of each side file. */
  Choices choices() {
    return choices;
  }

  /** As if the user had given it. */
  <T> void choose(Option<T> option, T value) {
    read(option, value);
  }

  void readFiles(SideFiles reader, ColumnNames names) {
    int degree = choices.get(Options.POLY_DEGREE);
    files.forEach(
        (option, file) -> {
          if (option == Options.SLOPE_WEIGHTS) {
            given.put(option, reader.slopeWeights(file));
          } else if (option != Options.PENALTY_WEIGHTS) {
            put(reader.groups(file, names, degree));
          }
        });
    double[] weights = reader.penaltyWeights(files.get(Options.PENALTY_WEIGHTS), names, degree);
    if (weights != null) {
      given.put(Options.PENALTY_WEIGHTS, weights);
    }
  }

  private void put(Groups groups) {
    given.put(Options.GROUPS, groups.groupOfColumn().orElseThrow());
    given.put(Options.GROUP_WEIGHTS, PenaltyType.listedWeights(groups));
  }

  private void read(Option<?> option, Object value) {
    String[] parts = value.toString().split(":", 2);
    if (option == Options.SQRT_LASSO) {
      given.put(option, true);
      if (!value.equals(AUTOMATIC)) {
        given.put(Options.SQRT_LASSO_MU, number(option.flag(), value.toString()));
      }
    } else if (option == Options.SLOPE_WEIGHTS
        && value.toString().matches("linear|(bh|oscar)(:.*)?")) {
      given.put(Options.SLOPE_SEQUENCE, parts[0]);
      if (parts.length > 1 && parts[0].equals("bh")) {
        given.put(Options.SLOPE_Q, number("--slope-weights bh:Q", parts[1]));
      } else if (parts.length > 1) {
        given.put(Options.SLOPE_SPREAD, number("--slope-weights oscar:SPREAD", parts[1]));
      }
    } else if (option == Options.L1_RATIO) {
      readL1Ratios((double[]) value);
    } else if (isFile(option)) {
      files.put(option, value.toString());
      given.put(option, option == Options.GROUPS ? new int[] {0} : new double[] {1});
    } else {
      given.put(option, value);
      command.findOption(option.flag()).setValue(choices.get(option));
    }
  }

  /** The first of several stands in for all, where the settings are checked. */
  private void readL1Ratios(double[] ratios) {
    Require.atLeast("the number of values of --l1-ratio", 1, ratios.length);
    given.put(Options.L1_RATIO, ratios[0]);
    if (ratios.length == 1) {
      command.findOption(Options.L1_RATIO.flag()).setValue(ratios[0]);
    } else {
      given.put(Options.L1_RATIOS, ratios);
    }
  }

  private static Collection<List<Option<?>>> byFlag(Scope scope) {
    return withFlags(scope).stream()
        .collect(Collectors.groupingBy(Option::flag, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  private static List<Option<?>> withFlags(Scope scope) {
    return Options.of(Scope.TEXT, scope, Scope.SETTINGS).stream()
        .filter(option -> !option.flag().isEmpty())
        .toList();
  }

  private static boolean isFile(Option<?> option) {
    return option.type().isArray() && option.scope() == Scope.SETTINGS;
  }

  private static String help(Option<?> option) {
    Optional<?> shown = option.byDefault().filter(value -> !value.equals(false));
    return option.help()
        + "."
        + shown.map(value -> " Default: " + value.toString().replace(".0E", "e") + ".").orElse("");
  }

  private static double number(String flag, String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw new InvalidInputException(flag + " needs a number, but was given '" + text + "'", e);
    }
  }
}
