/** The cells of predictions.csv, and how well they match the labels. */
package sparksmop.internal.cli.predict;
