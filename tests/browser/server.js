// A plain static host with dist/ under /course/treelab/.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const BASE = "/course/treelab/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

/** Resolves to the server and the site's address. `alter` may change a file's bytes. */
export function serve(port = 0, alter = (_name, bytes) => bytes) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://host").pathname.replace(/\/$/, "/index.html");
    const name = path.slice(BASE.length);
    const bytes = path.startsWith(BASE) && (await readFile(join("dist", name)).catch(() => null));
    response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "text/plain" });
    response.end(bytes ? alter(name, bytes) : "not found");
  });
  return new Promise((resolve) => server.listen(port, "127.0.0.1", () => resolve({ server, url: `http://127.0.0.1:${server.address().port}${BASE}` })));
}

if (process.argv[1] === import.meta.filename) serve(Number(process.argv[2]));
