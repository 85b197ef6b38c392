package sparksmop.internal.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import sparksmop.InvalidInputException;

/** Which flags a command was given, and which go together. */
final class Flags {
  private static final Pattern WORD_BREAK = Pattern.compile("-(.)");

  private final CommandSpec command;

  Flags(CommandSpec command) {
    this.command = command;
  }

  boolean given(String flag) {
    return command.commandLine().getParseResult().hasMatchedOption(flag);
  }

  /** Gives a flag this value, unless the user gave it one. */
  void preset(String flag, Object value) {
    if (!given(flag)) {
      command.findOption(flag).setValue(value);
    }
  }

  /** Refuses any of these flags unless what they need holds. */
  void onlyWith(boolean holds, String need, String... flags) {
    for (String flag : flags) {
      if (!holds && given(flag)) {
        throw new InvalidInputException(flag + " has a meaning only with " + need);
      }
    }
  }

  /** Refuses any of these flags beside that one, of which the reason is said. */
  void notWith(String other, String reason, String... flags) {
    for (String flag : flags) {
      if (given(other) && given(flag)) {
        throw new InvalidInputException(
            "%s does not go with %s, %s. Give one of the two".formatted(flag, other, reason));
      }
    }
  }

  /** Every flag that has a value, given or by default, under its name in camel case. */
  Map<String, Object> values() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (OptionSpec option : command.options()) {
      Object value = option.getValue();
      if (option.longestName().equals("--label")
          && value instanceof List<?> one
          && one.size() == 1) {
        value = one.get(0);
      }
      boolean empty = value == null || (value instanceof Collection<?> list && list.isEmpty());
      if (!empty && !option.usageHelp() && !option.versionHelp()) {
        values.put(key(option), value instanceof Enum<?> choice ? spelling(choice) : value);
      }
    }
    return values;
  }

  /** The flags that give these {@link #values}. */
  List<String> words(JsonNode values) {
    List<String> words = new ArrayList<>();
    for (OptionSpec option : command.options()) {
      JsonNode value = values.path(key(option));
      for (JsonNode item : value.isValueNode() ? List.of(value) : value) {
        if (!item.isBoolean()) {
          words.add(option.longestName() + "=" + item.asText());
        } else if (item.asBoolean()) {
          words.add(option.longestName());
        }
      }
    }
    return words;
  }

  private static String key(OptionSpec option) {
    return WORD_BREAK
        .matcher(option.longestName().substring(2))
        .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
  }

  static String spelling(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
