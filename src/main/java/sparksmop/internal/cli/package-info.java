/** The commands: their flags, their order of work, and what they print. */
package sparksmop.internal.cli;
