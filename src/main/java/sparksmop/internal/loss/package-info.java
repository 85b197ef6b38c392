/** The measures of fit, each with the free columns that it is minimised over and its dual. */
package sparksmop.internal.loss;
