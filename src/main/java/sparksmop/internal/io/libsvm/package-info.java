/** Reads LIBSVM files. */
package sparksmop.internal.io.libsvm;
