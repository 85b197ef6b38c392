/** Finds and reads files on Hadoop's file systems. */
package sparksmop.internal.io.file;
