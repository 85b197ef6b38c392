/** Solves the linear systems of Newton's method, by Cholesky factors and conjugate gradients. */
package sparksmop.internal.linalg.newton;
