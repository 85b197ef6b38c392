/** The Java API: data, settings, targets, and the answers with their proofs. */
package sparksmop;
