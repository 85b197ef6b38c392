/** Vectors, thin matrices and Newton systems on the driver. */
package sparksmop.internal.linalg;
