/** Result folders, which every front end writes, opens and verifies. */
package sparksmop.folder;
