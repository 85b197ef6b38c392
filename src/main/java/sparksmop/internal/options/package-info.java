/** Each option, declared once for all front ends, and what a choice of options means. */
package sparksmop.internal.options;
