package sparksmop.internal.ml;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import sparksmop.internal.stage.VectorNames;
import sparksmop.ml.SmopParams;

/** The names of a vector's entries in a schema. */
public final class AttributeNames {
  private AttributeNames() {}

  /** Those of a stage's features column, if it reads one. */
  public static VectorNames of(StructType schema, SmopParams stage) {
    String column = stage.getFeaturesCol();
    return new VectorNames(
        column,
        Columns.features(stage, schema) == null || !List.of(schema.fieldNames()).contains(column)
            ? Map.of()
            : inAttributes(schema.apply(column)));
  }

  /** The names that a column's ML attributes give to its entries. */
  public static Map<Integer, String> inAttributes(StructField field) {
    Map<Integer, String> names = new HashMap<>();
    if (Columns.isVector(field.dataType())) {
      scala.Option<Attribute[]> attributes = AttributeGroup.fromStructField(field).attributes();
      for (int place = 0; attributes.isDefined() && place < attributes.get().length; place++) {
        scala.Option<String> name = attributes.get()[place].name();
        if (name.isDefined()) {
          names.put(place, name.get());
        }
      }
    }
    return names;
  }
}
