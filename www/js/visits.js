/** Whether this is the workbench's bare address, in a browser that has no work here. */
export function isFirstVisit() {
  if (location.hash.length > 2) return false;
  try {
    return !Object.keys(localStorage).some((key) => key.startsWith("treelab:") && key !== "treelab:theme");
  } catch {
    return true;
  }
}
