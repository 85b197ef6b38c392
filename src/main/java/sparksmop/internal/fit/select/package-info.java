/**
 * Stability selection. {@code Subsampling} runs the rounds, a {@code HalfSieve} finds what one half
 * of the rows chooses, and {@code WaldTests} tests that on the other half.
 */
package sparksmop.internal.fit.select;
