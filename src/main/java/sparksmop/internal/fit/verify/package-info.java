/** Checks stored answers against the data, without solving. */
package sparksmop.internal.fit.verify;
