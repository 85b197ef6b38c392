/** Which columns are real: the settings and the result of {@code Smop.select}. */
package sparksmop.selection;
