/** What the user calls the columns of an input. */
package sparksmop.internal.io.names;
