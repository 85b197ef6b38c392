package sparksmop.internal.model;

import java.util.Locale;

/** The method that found a model. */
public enum Method {
  SMOP,
  CONTINUATION;

  /** As results spell it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
