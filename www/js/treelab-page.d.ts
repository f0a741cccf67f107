// What wasm-bindgen makes of src/bin/page.rs.
export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function start(host: object, root: Element): void;
export function embed(host: object, root: Element, source: string, editable: boolean): { remove(): void };
