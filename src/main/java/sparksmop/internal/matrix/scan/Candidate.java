package sparksmop.internal.matrix.scan;

/**
 * A unit worth returning. The natural order puts the best first.
 *
 * @param copyKey shared by copies of a column; 0 where copies are not looked for
 * @param ids of its columns, ascending
 */
public record Candidate(double rank, long copyKey, long[] ids) implements Comparable<Candidate> {

  @Override
  public int compareTo(Candidate other) {
    int byRank = Double.compare(other.rank, rank);
    return byRank != 0 ? byRank : Long.compare(ids[0], other.ids[0]);
  }
}
