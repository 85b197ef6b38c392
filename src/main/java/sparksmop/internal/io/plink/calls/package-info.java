/** The files that hold the calls themselves: PLINK 1's .bed, PLINK 2's .pgen, and BGEN. */
package sparksmop.internal.io.plink.calls;
