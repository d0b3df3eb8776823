// A plain file server with the built site in a subfolder, as a course's web space would have it.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const FOLDER = "/courses/optics/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".png": "image/png", ".svg": "image/svg+xml" };
export const SITE = process.env.GRIDLESS_SITE ?? fileURLToPath(new URL("../../../dist", import.meta.url));

/** Starts serving on a free port. Resolves to the site's address and a function that stops it. */
export async function serve(root = SITE) {
  await readFile(join(root, "index.html")).catch(() => {
    throw new Error(`there is no site in ${root}; run scripts/build`);
  });
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const file = path.slice(FOLDER.length) || "index.html";
    const body = path.startsWith(FOLDER) && (await readFile(join(root, file)).catch(() => null));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "text/plain" }).end(body || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { url: `http://127.0.0.1:${server.address().port}${FOLDER}`, close: () => server.close().closeAllConnections() };
}
