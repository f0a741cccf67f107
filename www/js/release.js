// The files of a release have its id in their names, so that no cache can mix two releases. Only the entry
// points that the manual names have none.

/** @param {string} file @param {string} id */
export const nameIn = (file, id) => file.replace(/\.\w+$/, `-${id}$&`);
