// A page in headless Chromium, for the test and the benchmark. It can reach only our own server.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";

const TYPES = { "": "text/html", ".html": "text/html", ".js": "text/javascript" };

/**
 * Opens "/", and returns the JSON that the page posts to "/result".
 * `serve(url)` gives the body for any other URL, or nothing for a 404.
 */
export async function visit(serve, seconds) {
  const server = createServer(async (request, response) => {
    const { url } = request;
    if (url === "/result") return server.emit("result", await json(request));
    const body = serve(url);
    const headers = { "Content-Type": TYPES[extname(url)] ?? "application/octet-stream" };
    response.writeHead(body === undefined ? 404 : 200, headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const profile = mkdtempSync(join(tmpdir(), "splaypix-"));
  const flags = `--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --no-proxy-server`.split(/\s+/);
  flags.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", `--user-data-dir=${profile}`);
  if (process.getuid?.() === 0) flags.push("--no-sandbox");
  const browser = spawn("chromium", [...flags, `http://127.0.0.1:${server.address().port}/`], {
    stdio: "ignore",
    detached: true,
  });
  const exited = once(browser, "exit");
  try {
    const [result] = await Promise.race([
      once(server, "result", { signal: AbortSignal.timeout(1000 * seconds) }),
      exited.then(() => assert.fail("Chromium ended before the page had a result")),
    ]);
    if (result.failure) throw new Error(`in the page: ${result.failure}`);
    return result;
  } finally {
    // The whole group, since Chromium's other processes outlive it and go on writing to the profile.
    if (browser.exitCode === null && browser.signalCode === null) process.kill(-browser.pid, "SIGKILL");
    await exited;
    server.close();
    server.closeAllConnections();
    for (let tries = 0; tries < 20 && existsSync(profile); ++tries) {
      await rm(profile, { recursive: true }).catch(() => setTimeout(200));
    }
  }
}

/** A script element that calls the async function in the page, and posts what it returns. */
export function scriptFor(main, argument) {
  return `<script>onload = () => (${main})(${JSON.stringify(argument)})
    .catch((error) => ({ failure: error.stack ?? String(error) }))
    .then((result) => fetch("/result", { method: "POST", body: JSON.stringify(result) }))</script>`;
}
