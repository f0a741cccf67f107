// Keeps each workspace's file handles in IndexedDB, the one place that can hold them.
// The database is not the autosave's, which earlier releases must still be able to open.

const STORE = "links";
/** A browser may never answer, and Save waits for this. */
const PATIENCE_MS = 3_000;

/**
 * Settles with the request's result, or with nothing if storage is blocked.
 * @param {IDBTransactionMode} mode @param {(store: IDBObjectStore) => IDBRequest} ask
 * @returns {Promise<unknown>}
 */
async function transact(mode, ask) {
  /** @param {IDBRequest} request */
  const answer = (request) =>
    new Promise((resolve, reject) => {
      Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject });
      setTimeout(reject, PATIENCE_MS);
    });
  /** @type {IDBDatabase | undefined} */
  let database;
  try {
    const opening = indexedDB.open("treelab-files", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    await answer(opening);
    database = opening.result;
    return await answer(ask(database.transaction(STORE, mode).objectStore(STORE)));
  } catch {
    return undefined;
  } finally {
    database?.close();
  }
}

/** @param {string} id @param {unknown[]} links */
export const storeLinks = (id, links) => transact("readwrite", (store) => (links.length > 0 ? store.put(links, id) : store.delete(id)));

/** @param {string} id */
export const storedLinks = (id) => transact("readonly", (store) => store.get(id));
