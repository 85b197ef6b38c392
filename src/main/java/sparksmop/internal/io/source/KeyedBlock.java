package sparksmop.internal.io.source;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.RowBlock;

/** Rows, with what the user calls each where the input says. */
public record KeyedBlock(RowBlock rows, String @Nullable [] ids) implements Serializable {}
