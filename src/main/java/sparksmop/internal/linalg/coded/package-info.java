/** Vectors at two bits an entry, such as genotypes, and their products. */
package sparksmop.internal.linalg.coded;
