/** PLINK 1 file sets: genotypes in a .bed, variants in a .bim and people in a .fam. */
package sparksmop.internal.io.plink;
