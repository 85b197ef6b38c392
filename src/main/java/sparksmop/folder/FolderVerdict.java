package sparksmop.folder;

import java.util.List;
import sparksmop.Status;

/**
 * What the data says of a result folder.
 *
 * @param faults what the folder claims and the data does not bear out
 * @param status what the folder claims; with several labels, the worst
 * @param measured for each label, the figures of its chosen model, as a sentence
 * @param unchecked the parts of the folder that cannot be checked without solving
 */
public record FolderVerdict(
    List<String> faults, Status status, List<String> measured, List<String> unchecked) {
  /** Whether the folder has no fault, and claims a proof. */
  public boolean isVerified() {
    return faults.isEmpty() && status != Status.NOT_CONVERGED;
  }
}
