/** What the Spark ML stages need beside their public classes. */
package sparksmop.internal.ml;
