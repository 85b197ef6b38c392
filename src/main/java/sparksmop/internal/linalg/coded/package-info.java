/** Vectors that all fits share, such as genotypes at two bits an entry, and their products. */
package sparksmop.internal.linalg.coded;
