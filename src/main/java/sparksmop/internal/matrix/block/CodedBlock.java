package sparksmop.internal.matrix.block;

import sparksmop.internal.linalg.coded.CodedVector;
import sparksmop.internal.linalg.panel.Panel;

/** A block whose columns are decoded on the way to a product. */
public interface CodedBlock extends ColumnBlock {
  /** One column, not copied. */
  CodedVector codes(int column);

  @Override
  default void correlate(Panel panel, int from, int to) {
    panel.multiply((j, top, height, out, at) -> codes(j).expand(top, height, out, at), from, to);
  }
}
