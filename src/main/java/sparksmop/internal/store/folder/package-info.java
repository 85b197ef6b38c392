/** Output folders that appear whole or not at all, on any file system. */
package sparksmop.internal.store.folder;
