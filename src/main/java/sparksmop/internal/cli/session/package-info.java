/** Starts Spark for a command, explains why it could not, and follows what the command is doing. */
package sparksmop.internal.cli.session;
