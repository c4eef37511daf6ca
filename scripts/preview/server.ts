import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { groupBy } from "../common/lists.ts";
import { formatCount, formatList } from "../common/text.ts";
import { type Diagnostic, Failure, fail, getErrorMessage, hasErrors } from "../diagnostics/diagnostic.ts";
import { foldRepeats, formatDiagnostic } from "../diagnostics/format.ts";
import { load, loadTemplates } from "../project/load.ts";
import { Templates } from "../render/templates.ts";
import { packageRoot } from "../system/package.ts";
import { PreviewSession } from "./session.ts";

const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 4161;
const POLL_MILLISECONDS = 40;
/** Splits a page into what comes before its sections, each section, and what follows them. */
const SECTION_EDGE = /(?=<section class="depth-|<\/main>)/;
const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; font-src data:; img-src data:; connect-src 'self'";

function send(response: ServerResponse, status: number, type: string, body: string | Uint8Array): void {
  response
    .writeHead(status, { "content-type": type, "cache-control": "no-store", "x-content-type-options": "nosniff" })
    .end(body);
}

function sendText(response: ServerResponse, status: number, text: string): void {
  send(response, status, "text/plain; charset=utf-8", text);
}

function formatProblems(diagnostics: readonly Diagnostic[]): string {
  return foldRepeats(diagnostics)
    .map((diagnostic) => formatDiagnostic(diagnostic))
    .join("\n\n");
}

function countProblems(diagnostics: readonly Diagnostic[]): string {
  const groups = [...groupBy(diagnostics, ({ severity }) => severity)];
  return formatList(groups.map(([severity, own]) => formatCount(own.length, severity)));
}

async function listen(server: Server, port: number | undefined): Promise<number> {
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), "listening");
    return (server.address() as AddressInfo).port;
  } catch (cause) {
    return port === undefined
      ? listen(server, 0)
      : fail("system", `Port ${port} cannot be used: ${getErrorMessage(cause)}.`, "Choose another with --port.");
  }
}

/** Starts the server and returns the page's address. It serves only from memory, never a file from the disk. */
export async function startPreview(
  root: string,
  options: { port?: number; browser?: string },
  onRefresh: (diagnostics: Diagnostic[]) => void,
): Promise<string> {
  load(root);
  const shipped = new Templates(loadTemplates(packageRoot));
  const session = new PreviewSession(root, options.browser);
  const listeners = new Set<ServerResponse>();
  let pieces: string[] = [];
  let edition = 0;
  /** Makes the message that updates an open page. A piece that the page already has is sent as null. */
  const makeUpdate = (known: string[]): string => {
    const { diagnostics, stylesKey: styles } = session;
    const changed = pieces.map((piece, index) => (piece === known[index] ? null : piece));
    const report = {
      failed: hasErrors(diagnostics),
      tally: countProblems(diagnostics),
      problems: formatProblems(diagnostics),
    };
    return `data: ${JSON.stringify({ changed, edition, styles, ...report })}\n\n`;
  };
  const refresh = (): void => {
    if (!session.refresh()) return;
    edition++;
    const known = pieces;
    pieces = session.edition?.page.bare.split(SECTION_EDGE) ?? [];
    for (const listener of listeners) listener.write(makeUpdate(known));
    onRefresh(session.diagnostics);
  };

  const routes: Record<string, (response: ServerResponse, query?: string) => void | Promise<void>> = {
    "/"(response) {
      const tools = shipped.render("preview.hbs", {
        styles: session.stylesKey,
        script: shipped.assets.text("preview.js"),
      });
      const page =
        session.edition?.page.whole() ??
        Buffer.from('<!doctype html><meta charset="utf-8"><title>Preview</title><body>');
      response.setHeader("content-security-policy", POLICY);
      send(response, 200, "text/html; charset=utf-8", Buffer.concat([page, Buffer.from(tools)]));
    },
    "/events"(response) {
      response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store" });
      response.write(makeUpdate([]));
      listeners.add(response.on("close", () => listeners.delete(response)));
    },
    "/steps"(response, query) {
      // A page of an earlier edition would find another figure's steps under its numbers.
      if (query && query !== String(edition)) return sendText(response, 409, "The page has changed.");
      send(response, 200, "application/json", session.edition?.page.steps() ?? "[]");
    },
    async "/memo.pdf"(response) {
      const { edition, diagnostics } = session;
      // The last good PDF would pass for the current one.
      if (!edition || hasErrors(diagnostics)) return sendText(response, 409, formatProblems(diagnostics));
      const pdf = await session.pdf(edition);
      response.setHeader("content-disposition", `inline; filename="${edition.pdfName}"`);
      send(response, 200, "application/pdf", pdf);
    },
  };
  const answer = async ({ url = "", method, headers }: IncomingMessage, response: ServerResponse): Promise<void> => {
    // Another site's name, pointed at this machine, must not let that site read the page.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? "")) return sendText(response, 403, "Forbidden");
    const [path = "", query] = url.split("?");
    const route = method === "GET" && path.startsWith("/") ? routes[path] : undefined;
    if (!route) return sendText(response, 404, "Not found");
    refresh();
    await route(response, query);
  };
  const server = createServer((request, response) => {
    answer(request, response).catch((cause) =>
      sendText(response, 500, cause instanceof Failure ? formatProblems(cause.diagnostics) : getErrorMessage(cause)),
    );
  });
  const port = await listen(server, options.port);
  refresh();
  // The files are polled: they are few, and file events miss saves by rename and on network drives.
  setInterval(refresh, POLL_MILLISECONDS);
  return `http://${LOOPBACK}:${port}/`;
}
