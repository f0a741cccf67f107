// What wasm-bindgen makes of src/bin/engine.rs.
import type { Treelab } from "./api.js";

export default function init(options: { module_or_path: unknown }): Promise<unknown>;
export const run: Treelab["run"];
export const check: Treelab["check"];
export const step: Treelab["step"];
export const render: Treelab["render"];
export const link: Treelab["link"];
export const draw: Treelab["draw"];
