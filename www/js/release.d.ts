/** Filled in by scripts/bundle.js. */
declare const RELEASE: { id: string; files: string[] };
