// What holds on every server, whatever its protocol.

import { chmodSync, mkdirSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { listFolder } from "../../scripts/system/files.ts";
import { contentsOf, start } from "../support/project.ts";
import {
  atOnce,
  expected,
  expectPublished,
  expectRefused,
  isolated,
  preparePublishing,
  projects,
  publish,
  readerSees,
  stock,
  withMode,
} from "../support/publishing.ts";
import { handOver, REAL_SERVERS } from "../support/servers/common.ts";
import { FTP_SERVERS, REAL_FTP_SERVERS } from "../support/servers/ftp.ts";
import { openssh } from "../support/servers/openssh.ts";

preparePublishing();

const modeOf = (...path) => (statSync(join(...path)).mode & 0o777).toString(8);
const verify = (server, project) => publish(server, project, { more: ["--verify"] });
const FOREIGN = ["index.html", "sample-V2-cells.tsv"];

describe.each([...FTP_SERVERS, ...(REAL_SERVERS ? [["OpenSSH", openssh]] : [])])("%s", (name, startServer) => {
  test("a missing folder with a space is made, a later version added, and nothing uploaded twice", async () => {
    const server = await startServer();
    expect((await expectPublished(server, "first")).stderr).not.toMatch(/\[(retry|site-)/);
    await expectPublished(server, "both");
    expect((await expectPublished(server, "both")).stdout).toMatch(/^Nothing to upload/);
    expect((await verify(server, "second")).code).toBe(0);
    expect(modeOf(server.folder, "index.html")).toBe("644");
  });

  test("a version whose history lacks one of the site's is refused", async () => {
    const server = await startServer();
    const files = Object.entries(expected.first).filter(([file]) => file.includes("V1"));
    const renamed = files.map(([file, bytes]) => [file.replace("V1", "V1.5"), atob(bytes).replace('"V1"', '"V1.5"')]);
    await expectRefused(server, /lacks V1\.5\. \[site-history\]/, {}, stock(server, Object.fromEntries(renamed)));
  });

  test("a folder is made under a symbolic link", async () => {
    const server = await startServer();
    mkdirSync(join(server.base, "www"));
    symlinkSync("www", dirname(server.folder));
    handOver(server.base);
    await expectPublished(server, "first");
  });

  test.each(["cut", "truncate"])(
    "a passing %s in mid-upload is retried; a lasting one is given up with nothing damaged",
    async (fault) => {
      const server = await startServer();
      server.setFault(fault, 1);
      expect((await expectPublished(server, "first")).stderr).toContain("[retry]");
      server.setFault(fault, 99);
      await expectRefused(server, /failed 3 times/, {}, expected.first);
      server.setFault();
      await expectPublished(server, "both");
    },
  );

  test("a stalled server is given up", async () => {
    const server = await startServer();
    await expectPublished(server, "first");
    server.setFault("stall");
    await expectRefused(
      server,
      /failed 3 times: .*(Timeout|no answer)/,
      { more: ["--timeout", "0.4"] },
      expected.first,
    );
  });

  test("after a kill, the next run finishes and clears the leftovers", async () => {
    const server = await startServer();
    server.setFault("stall");
    const args = ["publish", "--to", server.url, ...server.flags];
    const { child, ended } = start(projects.both, args, { ...isolated(server), ...server.env });
    await expect.poll(() => listFolder(server.folder), { timeout: 30_000 }).toHaveLength(1);
    child.kill("SIGKILL");
    await ended;
    server.setFault();
    expect((await expectPublished(server, "both")).stdout).toContain("Removed g1memo-partial-");
  });

  test("a full disk", async () => expectRefused(await startServer({ fullDisk: true }), /free space|has room/));

  test("a read-only site", async () => {
    const server = await startServer({ readOnly: true });
    await expectRefused(server, atOnce(/refused to make the folder .*\[site-refused\].*keeper make the folder/));
  });

  test("a read-only folder", async () => {
    const server = await startServer();
    stock(server, {});
    await withMode(server.folder, 0o555, () => expectRefused(server, atOnce(/refused to write .*\[site-refused\]/)));
  });

  test("a wrong password is tried once", async () => {
    const server = await startServer();
    await expectRefused(server, atOnce(/\[login\]/), server.wrongLogin);
  });

  test.each(FOREIGN)("someone else's %s survives in a folder that cannot be listed", async (file) => {
    const server = await startServer();
    const before = stock(server, { [file]: "theirs" });
    const { code, stderr } = await withMode(server.folder, 0o311, () => publish(server, "both"));
    expect([code, contentsOf(server.folder)]).toEqual([1, before]);
    expect(stderr).toMatch(new RegExp(`${file} .*\\[site-conflict\\]`));
  });

  test("a folder that cannot be listed takes a version, and keeps those that only it has", async () => {
    const server = await startServer();
    expect((await publish(server, "second")).code).toBe(0);
    const { code, stderr } = await withMode(server.folder, 0o311, () => publish(server, "first"));
    expect([code, contentsOf(server.folder)], stderr).toEqual([0, expected.both]);
  });

  test("a file that can be neither listed nor read is left alone", async () => {
    const server = await startServer();
    const before = stock(server, { "index.html": "theirs" });
    const { code, stderr } = await withMode(join(server.folder, "index.html"), 0, () =>
      withMode(server.folder, 0o311, () => publish(server, "both")),
    );
    expect([code, contentsOf(server.folder)]).toEqual([1, before]);
    expect(stderr).toMatch(atOnce(/index\.html.*\[site-conflict\]/));
  });

  test("a shared folder keeps its own index and sums, even unreadable ones", async () => {
    const server = await startServer();
    const theirs = stock(server, { "index.html": "theirs", SHA256SUMS: "theirs", "report.pdf": "theirs" });
    await expectRefused(server, /--shared/, {}, theirs);
    await withMode(join(server.folder, "index.html"), 0, async () => {
      expect((await publish(server, "first", { more: ["--shared"] })).code).toBe(0);
      expect((await publish(server, "both")).stdout).toContain("holds V2, V1. Its page is sample-index.html.");
      expect((await verify(server, "both")).code).toBe(0);
    });
    expect(readerSees(server)).toMatchObject({ ...theirs, "sample-SHA256SUMS": expected.both.SHA256SUMS });
  });

  // vsftpd lets only the system's own accounts set a mode.
  test.skipIf(name === "vsftpd")("under umask 077 all is made readable, and so are files from before", async () => {
    const server = await startServer({ umask: "077" });
    expect((await expectPublished(server, "first")).stderr).not.toContain("[site-unreadable]");
    const fileModes = () => new Set(listFolder(server.folder).map((file) => modeOf(server.folder, file)));
    expect([fileModes(), modeOf(server.folder), modeOf(server.folder, "..")]).toEqual([new Set(["644"]), "755", "755"]);
    chmodSync(join(server.folder, "sample-V1.pdf"), 0o600);
    expect(await verify(server, "first")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/sample-V1\.pdf \(mode 600\).*\[site-unreadable\]/),
    });
    expect((await expectPublished(server, "first")).stdout).toContain("Made sample-V1.pdf readable");
    expect([fileModes(), (await verify(server, "first")).code]).toEqual([new Set(["644"]), 0]);
  });

  test("where the mode cannot be set, publish warns and --verify fails", async () => {
    const server = await startServer({ umask: "077", noChmod: true });
    const { stderr } = await expectPublished(server, "first");
    expect(stderr).toMatch(/warning.*sample-V1\.pdf \(mode 600\) and 11 more: .*\[site-unreadable\]/);
    expect(stderr).toMatch(/warning.*enter the folder/);
    expect(await verify(server, "first")).toMatchObject({ code: 1, stderr: expect.stringContaining("(mode 600)") });
  });
});

describe.each(REAL_FTP_SERVERS)("%s, with names left out of the listing", (name, startServer) => {
  test.each(FOREIGN)("someone else's %s survives", async (file) => {
    const server = await startServer({ hides: true });
    const before = stock(server, { [file]: "theirs", a: "", b: "", y: "", z: "" });
    await expectRefused(server, new RegExp(`${file} .*\\[site-conflict\\]`), {}, before);
  });

  test("a version that only the site has is still found", async () => {
    const server = await startServer({ hides: true });
    const files = Object.entries(expected.both).map(([file, bytes]) => [file, Buffer.from(bytes, "base64")]);
    stock(server, Object.fromEntries(files));
    expect((await publish(server, "first")).stdout).toBe("Nothing to upload. The site holds V2, V1.\n");
  });

  test.skipIf(name === "Pure-FTPd")("a name that the server will not speak of stops the run", async () => {
    const server = await startServer({ hides: "wholly" });
    const before = stock(server, { "index.html": "theirs" });
    await expectRefused(server, /will not tell whether it has index\.html/, {}, before);
  });
});
