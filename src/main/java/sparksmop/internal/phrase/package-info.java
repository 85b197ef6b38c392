/**
 * Text as columns of phrases. A {@code Tokenizer} cuts documents, a {@code CountedBlock} numbers
 * the phrases of some rows, and a {@code DictionaryShard} gives a share of all phrases their
 * columns.
 */
package sparksmop.internal.phrase;
