package sparksmop.internal.fit.path;

/**
 * How far the fits of a path or a selection have come with their solving on the driver, in the
 * current round. A fit decides as it goes how many points it solves, so their total is not known.
 * Safe for threads.
 */
public final class RoundProgress {
  private int fits;
  private int fitsDone;
  private int points;

  /**
   * The counts at one moment.
   *
   * @param points of all fits together, which the next scan is still to prove
   */
  public record Counts(int fits, int fitsDone, int points) {
    public boolean isSolving() {
      return fitsDone < fits;
    }
  }

  public synchronized Counts counts() {
    return new Counts(fits, fitsDone, points);
  }

  public synchronized void begin(int fits) {
    this.fits = fits;
    fitsDone = 0;
    points = 0;
  }

  public synchronized void countPoints(int solved) {
    points += solved;
  }

  public synchronized void countFit() {
    fitsDone++;
  }
}
