// A plain static host with dist/ under /course/treelab/.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

export const BASE = "/course/treelab/";
export const RELEASE = JSON.parse(await readFile("dist/release.json", "utf8")).id;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".json": "application/json", ".svg": "image/svg+xml" };

/**
 * Resolves to the server and the site's address. `alter` may change a file's bytes. `intercept` gets each
 * request's path and response first, and says whether it has answered. `release` gives the id under which
 * the site is served just now.
 */
export function serve({ port = 0, alter = (_name, bytes) => bytes, intercept = () => false, release = () => RELEASE, headers = {} } = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://host");
    if (intercept(pathname, response)) return;
    const path = `${pathname}/` === BASE ? `${BASE}index.html` : pathname.replace(/\/$/, "/index.html");
    const name = path.slice(BASE.length);
    const isOfAnother = name.includes(RELEASE) && release() !== RELEASE;
    let bytes = path.startsWith(BASE) && !isOfAnother && (await readFile(join("dist", name.replace(release(), RELEASE))).catch(() => null));
    if (bytes && /\.(html|js|json)$/.test(name)) bytes = String(bytes).replaceAll(RELEASE, release());
    response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "text/plain", ...headers });
    response.end(bytes ? alter(name, bytes) : "not found");
  });
  return new Promise((resolve) => server.listen(port, "127.0.0.1", () => resolve({ server, url: `http://127.0.0.1:${server.address().port}${BASE}` })));
}

export const stop = (server) => new Promise((resolve) => server.close(resolve).closeAllConnections());

if (process.argv[1] === import.meta.filename) serve({ port: Number(process.argv[2]) });
