/** A result as one HTML page. */
package sparksmop.internal.report;
