/**
 * From a user's settings to a sieve, and from its answers to results in the user's units. Start
 * reading at {@code Fit}.
 */
package sparksmop.internal.fit;
