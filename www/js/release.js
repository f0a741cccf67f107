// The files of a release have its id in their names, so that no cache can mix two releases. Only the entry
// points that the manual names have none.

/** @param {string} file @param {string} id */
export const nameIn = (file, id) => file.replace(/\.\w+$/, `-${id}$&`);

/** The id of the release that the host has now, whatever a cache says. @param {string} site @returns {Promise<string>} */
export const currentRelease = async (site) => (await (await fetch(new URL("release.json", site), { cache: "no-cache" })).json()).id;
