/**
 * The shuffles that turn a table's text into columns, while the dictionary stays on the executors.
 */
package sparksmop.internal.spark.text;
