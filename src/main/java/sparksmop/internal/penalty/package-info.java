/** The penalties: their mathematics, and how a scan screens for each. */
package sparksmop.internal.penalty;
