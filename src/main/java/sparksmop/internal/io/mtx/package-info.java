/** Reads Matrix Market files. */
package sparksmop.internal.io.mtx;
