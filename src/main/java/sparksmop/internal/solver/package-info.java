/** The method of Li, Sun and Yuan on the driver. */
package sparksmop.internal.solver;
