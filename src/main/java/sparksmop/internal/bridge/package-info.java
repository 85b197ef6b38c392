/** The process that fits arrays for Python's scikit-learn estimators, with no Spark session. */
package sparksmop.internal.bridge;
