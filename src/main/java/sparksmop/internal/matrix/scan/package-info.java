/** One pass over blocks: their scores, and the best candidates among them. */
package sparksmop.internal.matrix.scan;
