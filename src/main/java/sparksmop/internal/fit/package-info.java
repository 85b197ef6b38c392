/** From a user's settings to a sieve, and from its answers to results in the user's units. */
package sparksmop.internal.fit;
