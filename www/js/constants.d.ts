// scripts/bundle.js fills these in.
declare const RELEASE_ID: string;
declare const RELEASE_FILES: string[];
declare const ENGINE_FILE: string;
