package sparksmop.internal.io.frame;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.source.ReadJobs;

/**
 * What Parquet files say of their columns that Spark does not pass on.
 *
 * @param index the columns that pandas made of its index
 * @param nanoseconds the columns that hold timestamps in nanoseconds, for which Spark has no type
 * @param timesOfDay the columns that hold those, which Spark may refuse
 */
record ParquetFooters(Set<String> index, Set<String> nanoseconds, Set<String> timesOfDay) {
  static final ParquetFooters NONE = new ParquetFooters(Set.of(), Set.of(), Set.of());

  /** Python writes NaN into JSON. */
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  static ParquetFooters read(Storage storage, List<StoredFile> files) {
    ParquetFooters all = new ParquetFooters(new HashSet<>(), new HashSet<>(), new TreeSet<>());
    for (ParquetFooters one : ReadJobs.inThreads(files, file -> read(storage, file))) {
      all.index.addAll(one.index);
      all.nanoseconds.addAll(one.nanoseconds);
      all.timesOfDay.addAll(one.timesOfDay);
    }
    return all;
  }

  private static ParquetFooters read(Storage storage, StoredFile file) {
    ParquetReadOptions schemaOnly =
        HadoopReadOptions.builder(storage.configuration())
            .withMetadataFilter(ParquetMetadataConverter.SKIP_ROW_GROUPS)
            .build();
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            HadoopInputFile.fromPath(file.path(), storage.configuration()), schemaOnly)) {
      FileMetaData footer = reader.getFileMetaData();
      return new ParquetFooters(
          index(footer.getKeyValueMetaData().getOrDefault("pandas", "{}")),
          columnsOf(
              footer,
              type ->
                  type instanceof TimestampLogicalTypeAnnotation time
                      && time.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS),
          columnsOf(footer, TimeLogicalTypeAnnotation.class::isInstance));
    } catch (IOException | RuntimeException unreadable) {
      // Spark reads the same footer next, and its failure is explained.
      return NONE;
    }
  }

  /** An index that merely counts the rows is described by an object, and has no column. */
  private static Set<String> index(String pandasMetadata) {
    Set<String> names = new HashSet<>();
    try {
      for (JsonNode column : JSON.readTree(pandasMetadata).path("index_columns")) {
        if (column.isTextual()) {
          names.add(column.asText());
        }
      }
    } catch (JsonProcessingException notJson) {
      return Set.of();
    }
    return names;
  }

  private static Set<String> columnsOf(FileMetaData footer, Predicate<LogicalTypeAnnotation> type) {
    return footer.getSchema().getColumns().stream()
        .filter(column -> type.test(column.getPrimitiveType().getLogicalTypeAnnotation()))
        .map(column -> column.getPath()[0])
        .collect(Collectors.toSet());
  }
}
