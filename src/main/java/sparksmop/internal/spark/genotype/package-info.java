/** Input that is already by columns, as genotypes are, and so needs no transposition. */
package sparksmop.internal.spark.genotype;
