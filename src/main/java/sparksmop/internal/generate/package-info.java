/** Seeded problems with a known answer. */
package sparksmop.internal.generate;
