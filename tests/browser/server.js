// A plain static host with dist/ under /course/treelab/.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

export const BASE = "/course/treelab/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".bin": "application/octet-stream", ".svg": "image/svg+xml" };

/**
 * Resolves to the server and the site's address. `alter` may change a file's bytes. `intercept` gets each
 * request's path and response first, and says whether it has answered.
 */
export function serve({ port = 0, alter = (_name, bytes) => bytes, intercept = () => false } = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://host");
    if (intercept(pathname, response)) return;
    const path = `${pathname}/` === BASE ? `${BASE}index.html` : pathname.replace(/\/$/, "/index.html");
    const name = path.slice(BASE.length);
    const bytes = path.startsWith(BASE) && (await readFile(join("dist", name)).catch(() => null));
    response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "text/plain" });
    response.end(bytes ? alter(name, bytes) : "not found");
  });
  return new Promise((resolve) => server.listen(port, "127.0.0.1", () => resolve({ server, url: `http://127.0.0.1:${server.address().port}${BASE}` })));
}

if (process.argv[1] === import.meta.filename) serve({ port: Number(process.argv[2]) });
