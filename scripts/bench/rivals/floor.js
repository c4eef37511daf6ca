// The least that any tool built on this browser must: start it, load the finished page and print it tagged.
// It loads no library, plans no page, and does not wait for the browser to close.
import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

const [browserPath = "", flags = "[]", html = "", pdf = ""] = process.argv.slice(2);
const browser = spawn(browserPath, JSON.parse(flags), {
  stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
  detached: true,
});
const [input, output] = /** @type {[import("node:stream").Writable, import("node:stream").Readable]} */ (
  browser.stdio.slice(3)
);

/** @type {((result: Record<string, string>) => void)[]} */
const waiting = [];
let pending = "";
output.setEncoding("utf8").on("data", (chunk) => {
  const messages = chunk.split("\0");
  messages[0] = pending + messages[0];
  pending = messages.pop() ?? "";
  for (const { id, result, error } of messages.map(JSON.parse)) {
    if (error) throw new Error(error.message);
    waiting[id]?.(result);
  }
});

/** @type {(method: string, params: object, sessionId?: string) => Promise<Record<string, string>>} */
const send = (method, params, sessionId) =>
  new Promise((resolve) =>
    input.write(`${JSON.stringify({ id: waiting.push(resolve) - 1, method, params, sessionId })}\0`),
  );

try {
  const text = readFileSync(html, "utf8").replace(/<script.*?<\/script>| data-steps="[\d ]*"/gs, "");
  const { targetInfos } = await send("Target.getTargets", {});
  const { targetId } = Object(targetInfos).find((/** @type {{ type: string }} */ { type }) => type === "page");
  const { sessionId } = await send("Target.attachToTarget", { targetId, flatten: true });
  void send("Emulation.setEmulatedMedia", { media: "print" }, sessionId);
  await send("Page.setDocumentContent", { frameId: targetId, html: text }, sessionId);
  const options = {
    preferCSSPageSize: true,
    printBackground: true,
    generateTaggedPDF: true,
    generateDocumentOutline: true,
  };
  writeFileSync(pdf, (await send("Page.printToPDF", options, sessionId)).data ?? "", "base64");
} finally {
  if (browser.pid) process.kill(-browser.pid, "SIGKILL");
}
process.exit();
