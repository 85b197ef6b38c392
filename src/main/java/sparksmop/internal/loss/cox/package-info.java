/** Cox's partial likelihood, and the figures of a survival model. */
package sparksmop.internal.loss.cox;
