/** The multinomial loss, which has a linear predictor for each class. */
package sparksmop.internal.loss.multinomial;
