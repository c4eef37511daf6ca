// Three libraries are pinned, as we lean on more than their documented API. These tests say what to look at after an update.
import { existsSync, readFileSync } from "node:fs";
import { Socket } from "node:net";
import { FTPContext } from "basic-ftp";
import * as transfer from "basic-ftp/dist/transfer.js";
import temml from "temml";
import { expect, test, vi } from "vitest";
import { listFilesBelow } from "../../scripts/system/files.ts";

const text = (path) => readFileSync(path, "utf8");
const { devDependencies } = JSON.parse(text("package.json"));

test.each(["basic-ftp", "ssh2", "temml"])("%s is pinned", (name) => {
  expect(devDependencies[name]).toMatch(/^\d+\.\d+\.\d+$/);
});

test("the source imports no other private file of a library", () => {
  const imported = listFilesBelow("scripts").flatMap((path) =>
    [...text(`scripts/${path}`).matchAll(/(?:from |import\()"([\w@][^"]*\/[^"]*\.[cm]?js)"/g)].map(([, file]) => file),
  );
  expect(imported).toEqual(["basic-ftp/dist/transfer.js"]);
});

test("basic-ftp has the private parts that publish/ftp/transfers.ts uses", () => {
  expect(transfer.parsePasvResponse("227 Entering Passive Mode (192,0,2,1,4,1)").port).toBe(1025);
  expect(transfer.connectForPassiveTransfer).toHaveLength(3);

  const ftp = new FTPContext();
  const hangUp = vi.spyOn(ftp, "closeWithError");
  ftp.dataSocket = new Socket();
  ftp.dataSocket.emit("error", new Error("reset"));
  expect(hangUp.mock.calls[0][0].message).toBe("reset (data socket)");
});

test("ssh2 seeks its program for PuTTY's agent where setup/bundle.js puts it", () => {
  expect(text("node_modules/ssh2/lib/agent.js")).toContain("resolve(__dirname, '..', 'util/pagent.exe')");
  expect(existsSync("dist/parts/../util/pagent.exe")).toBe(true);
});

test.each([
  ["\\widehat{ab}", /class="tml-hat-\d"[^>]*>ˆ/],
  ["a\\\\b", /<mo><\/mo>/],
  ["x\\tag{1}", /<mtd[^>]*><mtext class="tml-tag"/],
  ["\\begin{equation}x\\end{equation}", /<mtd[^>]*><mtext><span class="tml-eqn"/],
  ["\\cancelto{0}{x}", /class="tml-cancelto"/],
])("Temml writes %s as render/formulas.ts and templates/math.css expect", (tex, markup) => {
  expect(temml.renderToString(tex, { displayMode: true })).toMatch(markup);
});

test("the package has a lockfile of what is bundled, for npm audit", () => {
  const { "": _, ...bundled } = JSON.parse(text("dist/bundled/package-lock.json")).packages;
  const installed = JSON.parse(text("package-lock.json")).packages;
  for (const [path, { version }] of Object.entries(bundled)) expect(version, path).toBe(installed[path].version);
  expect(Object.values(bundled).map(({ name, version }) => `${name} ${version}`)).toEqual(
    text("dist/THIRD-PARTY-LICENSES.txt").match(/(?<=^== )\S+ \S+/gm),
  );
});
