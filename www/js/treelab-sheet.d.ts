export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function start(host: object, root: Element): void;
