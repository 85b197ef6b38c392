/** Kernels on the JDK's vector module, which no other package uses. */
package sparksmop.internal.simd;
