package sparksmop.internal.matrix;

import java.util.List;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.ShapedSource;

class LocalSourcesTest extends SourceContract {
  @Override
  protected ShapedSource open(List<RowBlock> blocks, Layout layout) {
    return LocalSources.open(blocks, layout);
  }
}
