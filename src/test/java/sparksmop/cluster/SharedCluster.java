package sparksmop.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives every test the same cluster, which JUnit closes after the last. Its logs stay in target.
 */
final class SharedCluster implements ParameterResolver {
  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == StandaloneCluster.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    return context
        .getRoot()
        .getStore(ExtensionContext.Namespace.GLOBAL)
        .getOrComputeIfAbsent(StandaloneCluster.class, type -> start(), StandaloneCluster.class);
  }

  private static StandaloneCluster start() {
    try {
      Path home = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "cluster");
      StandaloneCluster cluster = new StandaloneCluster(home);
      cluster.start();
      return cluster;
    } catch (IOException | InterruptedException e) {
      throw new ParameterResolutionException("the cluster did not start", e);
    }
  }
}
