package sparksmop.internal.cli.session;

/**
 * Tells the command line that it has met Spark Connect. It uses no class of Spark's, since a client
 * lacks those that we need.
 */
public final class ConnectSessions {
  public static final String REFUSAL =
      "this is a Spark Connect session, on which the command line cannot run, because it works on RDDs. Give a classic master, as in --master local[*], with SPARK_REMOTE unset; on Databricks, use compute in dedicated access mode. PySpark's sparksmop.ml does run on Spark Connect";

  private ConnectSessions() {}

  /** Whether spark-submit was told to make this JVM's session a client's. */
  static boolean isAskedFor() {
    return System.getProperty("spark.remote") != null
        || "connect".equalsIgnoreCase(System.getProperty("spark.api.mode"));
  }

  /** Whether this JVM has Spark's client, and no Spark of its own. */
  public static boolean isClientAlone() {
    return has("org/apache/spark/sql/SparkSession.class")
        && !has("org/apache/spark/SparkEnv.class");
  }

  private static boolean has(String file) {
    return ConnectSessions.class.getClassLoader().getResource(file) != null;
  }
}
