/** What result folders and checkpoints hold. */
package sparksmop.internal.store;
