/** Lines and numbers from text files, however they are packed and encoded. */
package sparksmop.internal.io.text;
