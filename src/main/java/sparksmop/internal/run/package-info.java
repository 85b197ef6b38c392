/**
 * A fit of any front end, with its checkpoints and result folder, and the check of such a folder.
 * It needs no Spark.
 */
package sparksmop.internal.run;
