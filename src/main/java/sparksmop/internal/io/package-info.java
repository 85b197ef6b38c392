/** Opens an input of any format, for fitting or for prediction. */
package sparksmop.internal.io;
