/** Reads the small files that go with an input: weights, groups and labels. */
package sparksmop.internal.io.side;
