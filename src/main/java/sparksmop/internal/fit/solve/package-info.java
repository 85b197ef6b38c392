/** One fit to one target, in the user's units, and the rounds in which fits share a scan. */
package sparksmop.internal.fit.solve;
