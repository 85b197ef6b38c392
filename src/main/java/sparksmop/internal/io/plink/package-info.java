/**
 * Genotypes, read as PLINK reads them: their people, variants, phenotypes and filters. Only the
 * calls are read apart for each format, in the package below.
 */
package sparksmop.internal.io.plink;
