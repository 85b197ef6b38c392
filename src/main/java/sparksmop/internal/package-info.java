/** Everything that is not public API, and so may change in any release. */
package sparksmop.internal;
