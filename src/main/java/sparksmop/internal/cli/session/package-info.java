/** Starts Spark for a command, and explains why it could not. */
package sparksmop.internal.cli.session;
