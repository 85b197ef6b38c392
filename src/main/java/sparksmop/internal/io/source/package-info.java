/** What every input format is given, and what it must give back. */
package sparksmop.internal.io.source;
