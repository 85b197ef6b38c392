/** What all sources of columns share, and the source that needs no Spark. */
package sparksmop.internal.matrix.source;
