export default function init(options: { module_or_path: WebAssembly.Module | BufferSource }): Promise<unknown>;
export function notes(source: string): string;
export function manualPage(source: string): string;
