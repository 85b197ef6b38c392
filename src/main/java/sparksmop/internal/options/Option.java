package sparksmop.internal.options;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.Target;

/** The declaration of an option. Only {@link Options} calls the methods that complete one. */
public final class Option<T> {
  /** What an option is about, which decides the commands and stages that take it. */
  public enum Scope {
    /** About a column that is read or predicted. Any flag is among those that say what to read. */
    COLUMN,
    /** How a fit turns text into columns. */
    TEXT,
    TARGET,
    SETTINGS,
    PATH,
    SELECTION,
    /** About the result folder. The command line declares these flags itself. */
    OUTPUT
  }

  final Scope scope;
  private final String name;
  private final Class<T> type;
  private final String usage;
  private final String help;
  private @Nullable T byDefault;
  private @Nullable T inSparkMl;
  private BiConsumer<String, T> check = (spelling, value) -> {};
  List<String> choices = List.of();
  @Nullable Option<?> parent;
  List<String> parentChoices = List.of();
  List<Option<?>> rivals = List.of();
  BiFunction<Settings, T, Settings> setter = (settings, value) -> settings;
  @Nullable Function<T, Target> target;
  @Nullable Function<Settings, ?> fingerprinted;

  Option(Scope scope, String name, Class<T> type, String usage, String help) {
    this.scope = scope;
    this.name = name;
    this.type = type;
    this.usage = usage;
    this.help = help;
  }

  public Scope scope() {
    return scope;
  }

  /** Its name in Spark ML and Python. */
  public String name() {
    return name;
  }

  public Class<T> type() {
    return type;
  }

  /** Its flag, which related options may share; empty where the command line has no use for it. */
  public String flag() {
    return usage.split(" ", 2)[0];
  }

  /** What the help shows after the flag, such as FILE. */
  public String valueLabel() {
    return usage.substring(usage.indexOf(' ') + 1);
  }

  public String help() {
    return choices.isEmpty() ? help : help + ": " + either(choices);
  }

  /** Empty where any value of its type may do. */
  public List<String> choices() {
    return choices;
  }

  /** The option without which this one has no meaning. */
  public Optional<Option<?>> parent() {
    return Optional.ofNullable(parent);
  }

  /** The values that the parent must have; empty where it need only be given. */
  public List<String> parentChoices() {
    return parentChoices;
  }

  public Optional<T> byDefault() {
    return Optional.ofNullable(byDefault);
  }

  /** Options that MLlib also has take its defaults there. */
  public Optional<T> sparkMlDefault() {
    return Optional.ofNullable(inSparkMl).or(this::byDefault);
  }

  /** The value, if it is allowed. An error calls the option by the spelling given. */
  public T checked(String spelling, T value) {
    check.accept(spelling, value);
    if (choices.isEmpty()) {
      return value;
    }
    String choice = value.toString().toLowerCase(Locale.ROOT);
    if (!choices.contains(choice)) {
      throw new InvalidInputException(
          spelling + " must be " + either(choices) + ", but is '" + value + "'");
    }
    return type.cast(choice);
  }

  Option<T> defaults(T value) {
    byDefault = value;
    return this;
  }

  Option<T> defaults(T value, T valueInSparkMl) {
    inSparkMl = valueInSparkMl;
    return defaults(value);
  }

  Option<T> check(BiConsumer<String, T> rule) {
    check = rule;
    return this;
  }

  /** The first choice is the default. */
  Option<T> oneOf(String... allowed) {
    choices = List.of(allowed);
    return defaults(type.cast(allowed[0]));
  }

  /** It has a meaning only where the other is one of these, or with none listed, is given. */
  Option<T> onlyWith(Option<?> other, String... values) {
    parent = other;
    parentChoices = List.of(values);
    return this;
  }

  /** It has no meaning where any of the others is given. */
  Option<T> unless(Option<?>... others) {
    rivals = List.of(others);
    return this;
  }

  Option<T> sets(BiFunction<Settings, T, Settings> with) {
    setter = with;
    return this;
  }

  /** It is the target that this factory makes, and checks. */
  Option<T> aims(Function<T, Target> factory) {
    target = factory;
    return this;
  }

  /** A checkpoint is refused when this part of the settings differs. Targets always count. */
  Option<T> changesAnswer(Function<Settings, ?> part) {
    fingerprinted = part;
    return this;
  }

  /** For example "a, b or c". */
  static String either(List<String> words) {
    int last = words.size() - 1;
    return (last > 0 ? String.join(", ", words.subList(0, last)) + " or " : "") + words.get(last);
  }
}
