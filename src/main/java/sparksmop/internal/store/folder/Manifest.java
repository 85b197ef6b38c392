package sparksmop.internal.store.folder;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import sparksmop.InvalidInputException;

/** What a folder's summary says that the folder is and holds. */
record Manifest(String kind, Set<String> files) {

  static Manifest read(StoragePath folder) throws IOException {
    Json summary = Json.readVersioned(folder.child(Draft.SUMMARY));
    Set<String> files = new HashSet<>();
    summary.array("files", JsonNode::isTextual).forEach(name -> files.add(name.asText()));
    return new Manifest(summary.text("kind"), files);
  }

  /** Whether the folder is ours and has every file that its summary lists. */
  static boolean isWhole(StoragePath folder) throws IOException {
    try {
      List<String> present = folder.children().stream().map(StoragePath::name).toList();
      return present.contains(Draft.SUMMARY) && present.containsAll(read(folder).files);
    } catch (InvalidInputException foreign) {
      return false;
    }
  }

  /** Whether the folder has our summary, even if a user has deleted other files. */
  static boolean isOurs(StoragePath folder) throws IOException {
    try {
      read(folder);
      return true;
    } catch (InvalidInputException foreign) {
      return false;
    }
  }

  /** Whether an entry is listed, or is what Hadoop or the macOS Finder leaves beside one. */
  boolean accountsFor(StoragePath entry) throws IOException {
    String name = entry.name().replaceFirst("^\\.(.+)\\.crc$", "$1");
    return (files.contains(name) || name.equals(".DS_Store")) && entry.isFile();
  }
}
