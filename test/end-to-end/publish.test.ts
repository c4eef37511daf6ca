import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { SiteNames } from "../../scripts/publish/names.ts";
import { parseTarget } from "../../scripts/publish/target.ts";
import { sha256, writeTogether } from "../../scripts/system/files.ts";
import { runHere } from "../support/in-process.ts";
import { CLI, contentsOf, copyOf, folderWith, read, replaceIn, run, small, succeed } from "../support/project.ts";
import { expected, preparePublishing, projects, runPublish, withMode } from "../support/publishing.ts";

preparePublishing();

const to = (site, ...flags) => ["--to", site, ...flags];
async function published(project, args, env) {
  const result = await runPublish(project, args, env);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

test("the site gets each version, then the sums, the latest and the index; a second run uploads nothing", async () => {
  const site = join(folderWith(), "new site");
  expect((await published(projects.first, to(site, "--dry-run"))).stdout).toContain("Would upload sample-V1.pdf");
  expect(await runPublish(projects.first, to(site, "--verify"))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("sample-V1.pdf is missing"),
  });
  expect(existsSync(site)).toBe(false);
  const { stdout } = await published(projects.first, to(site));
  expect(stdout.match(/(?<=Uploaded ).*/g)).toEqual([
    ...[
      "V1.pdf",
      "V1-memo.html",
      "V1-values.xlsx",
      "V1-snapshot.json",
      "V1-cells.tsv",
      "V1-results.json",
      "V1-changes.md",
      "V1-release.json",
      "V1-changes.html",
    ].map((name) => `sample-${name}`),
    "SHA256SUMS",
    "sample-latest.pdf",
    "index.html",
  ]);
  for (const [digest, name] of read(site, "SHA256SUMS")
    .trim()
    .split("\n")
    .map((line) => line.split("  ")))
    expect(sha256(readFileSync(join(site, name)))).toBe(digest);
  expect((await published(projects.first, to(site))).stdout).toBe("Nothing to upload. The site holds V1.\n");
  await published(projects.first, to(site, "--verify"));
});

test("versions on the site stay listed, an older one never becomes the latest, and other files stay", async () => {
  const [site, inOrder] = [1, 2].map(() =>
    folderWith(
      new Map([
        ["notes.txt", "theirs"],
        ["other.tmp", "theirs"],
      ]),
    ),
  );
  await published(projects.second, to(site));
  await published(projects.first, to(site));
  await published(projects.both, to(inOrder));
  expect(contentsOf(site)).toEqual(contentsOf(inOrder));
  expect(contentsOf(site)).toMatchObject({
    "notes.txt": btoa("theirs"),
    "other.tmp": btoa("theirs"),
    "sample-latest.pdf": contentsOf(site)["sample-V2.pdf"],
  });
  expect(read(site, "index.html")).toMatch(/V2<\/b>, 2033-01-01: Second &lt;b&gt;\..*V1<\/b>, 2032-06-01: First\./s);
});

test.each(["sample-V2-cells.tsv", "sample-V2-changes.html", "index.html", "SHA256SUMS", "sample-latest.pdf"])(
  "a %s with other bytes stops the run before anything is written",
  async (name) => {
    const site = folderWith(new Map([[name, "theirs"]]));
    expect(await runPublish(projects.both, to(site))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("[site-conflict]"),
    });
    expect(contentsOf(site)).toEqual({ [name]: btoa("theirs") });
  },
);

test("neither a draft nor a damaged release is published, and there is no default target", async () => {
  const site = folderWith();
  expect((await runPublish(folderWith(small), to(site))).stderr).toContain("[no-release]");
  expect((await runPublish(projects.first, [])).stderr).toContain("There is no target");
  const damaged = copyOf(projects.first);
  writeFileSync(join(damaged, "out/releases/V1/sample-V1.pdf"), "x");
  expect((await runPublish(damaged, to(site))).stderr).toContain("[release-damaged]");
  expect(contentsOf(site)).toEqual({});
});

test("the target may be kept in memo.yaml, but not a password, which is never printed", async () => {
  const project = copyOf(projects.first);
  replaceIn(project, "content/memo.yaml", "title:", "publish: site\ntitle:");
  await succeed(folderWith(), ["-C", project, "publish"]);
  expect(existsSync(join(project, "site/index.html"))).toBe(true);
  const memo = read(project, "content/memo.yaml");
  for (const line of [
    "publish: ftp://lab:hunter2@127.0.0.1:1/x",
    "publish: ftp://localhost:1/hunter2@127.0.0.1:1/x",
    "password: hunter2",
    "publish: { to: site, password: hunter2 }",
  ]) {
    writeFileSync(join(project, "content/memo.yaml"), memo.replace("publish: site", line));
    for (const { code, stdout, stderr } of [
      await runPublish(project, []),
      await runHere(project, ["check", "--format", "json"]),
    ]) {
      expect([code, (stdout + stderr).includes("hunter2")], line).toEqual([1, false]);
    }
  }
  for (const args of [to("ftp://lab:hunter2@127.0.0.1:1/"), to("site", "--password=hunter2")]) {
    const { code, stderr } = await run(projects.first, ["publish", ...args]);
    expect([code > 0, stderr.includes("hunter2")]).toEqual([true, false]);
  }
});

test("targets", () => {
  expect(parseTarget("ftps://a%40b@localhost:2121/pub/a b/", "/")).toEqual({
    protocol: "ftps",
    host: "localhost",
    port: 2121,
    user: "a@b",
    folder: "pub/a b",
  });
  expect(["sftp://localhost/srv/x", "sftp://localhost/~/x"].map((text) => parseTarget(text, "/").folder)).toEqual([
    "/srv/x",
    "x",
  ]);
  for (const text of [
    "https://localhost/",
    "lab@localhost:pub",
    "ftp.localhost/pub",
    "ftp://localhost/a%0d%0aDELE%20b",
    "",
  ])
    expect(() => parseTarget(text, "/"), text).toThrow("not understood");
});

test.each(["../V1", "V1/x", "V1\nDELE x", "V1..2"])("%j is no version and no id", (text) => {
  expect(() => new SiteNames("sample").pdf(text)).toThrow("cannot be a version");
  expect(() => new SiteNames(text)).toThrow("cannot be an id");
});

test.each(["~/site", "~\\site"])("%s is in the home folder, whatever the shell", (text) => {
  const home = folderWith();
  for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, home);
  onTestFinished(() => void vi.unstubAllEnvs());
  const base = folderWith();
  const folders = [text, "~", "./~", "~site"].map((each) => parseTarget(each, base).folder);
  expect(folders).toEqual([join(home, "site"), home, join(base, "~"), join(base, "~site")]);
});

test("sums that someone else has taken over are not replaced, even beside our index", async () => {
  const site = folderWith();
  await published(projects.first, to(site));
  writeFileSync(join(site, "SHA256SUMS"), `${read(site, "SHA256SUMS")}${sha256("")}  report.pdf\n`);
  const before = contentsOf(site);
  expect((await runPublish(projects.both, to(site))).stderr).toMatch(/SHA256SUMS on the site is not.*--shared/s);
  expect(contentsOf(site)).toEqual(before);
});

test("a shared folder gets no index.html, and its page links to our own sums, from any template", async () => {
  const [site, project] = [folderWith(), copyOf(projects.both)];
  await published(projects.first, to(site, "--shared"));
  expect(read(site, "sample-index.html")).toContain('href="sample-SHA256SUMS"');
  writeTogether(project, new Map([["templates/site-index.hbs", '<a href="SHA256SUMS">{{version}}</a>']]));
  await published(project, to(site));
  expect(read(site, "sample-index.html")).toContain('<a href="sample-SHA256SUMS">V2</a>');
  expect(Object.keys(contentsOf(site)).filter((name) => !name.startsWith("sample-"))).toEqual([]);
});

test("once a site is shared, its former index and sums are kept current until someone replaces them", async () => {
  const site = folderWith();
  await published(projects.first, to(site));
  await published(projects.both, to(site, "--shared"));
  expect(read(site, "index.html")).toBe(read(site, "sample-index.html"));
  expect(contentsOf(site).SHA256SUMS).toBe(expected.both.SHA256SUMS);
  writeFileSync(join(site, "index.html"), "theirs");
  rmSync(join(site, "SHA256SUMS"));
  expect((await published(projects.both, to(site))).stdout).toMatch(/^Nothing to upload/);
});

test("a memorandum whose id starts with ours is a neighbour", async () => {
  const manifest = JSON.stringify({ format: 1, id: "sample-2", version: "V1" });
  const site = folderWith(
    new Map([
      ["sample-2-V1-release.json", manifest],
      ["SHA256SUMS", `${sha256(manifest)}  sample-2-V1-release.json\n`],
      ["index.html", new SiteNames("sample-2").signature],
    ]),
  );
  const theirs = contentsOf(site);
  expect((await published(projects.first, to(site, "--shared"))).stdout).toContain("The site holds V1.");
  expect(contentsOf(site)).toMatchObject(theirs);
});

test("a version that was taken off the site is dropped from its lists", async () => {
  const site = folderWith();
  await published(projects.both, to(site));
  const names = new SiteNames("sample");
  for (const name of [...names.listFileNames("V2"), names.changesPage("V2")]) rmSync(join(site, name));
  await published(projects.first, to(site));
  expect(contentsOf(site)).toEqual(expected.first);
});

const unixTest = test.skipIf(process.platform === "win32");

unixTest("a local folder that cannot be listed loses nothing", async () => {
  const site = folderWith(new Map([["index.html", "theirs"]]));
  // Without these two powers, root is held to the modes as any owner is.
  const asOwner = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : [];
  const [program, ...args] = [...asOwner, process.execPath, CLI, "-C", projects.first, "publish", ...to(site)];
  const { stderr } = await withMode(site, 0o311, () => spawnSync(program, args, { encoding: "utf8" }));
  expect(stderr).toContain("index.html on the site is not this memorandum's");
  expect(contentsOf(site)).toEqual({ "index.html": btoa("theirs") });
});

unixTest("under umask 077 what is made is readable, and a folder that was there is only warned of", async () => {
  const [top, usual] = [folderWith(), process.umask(0o077)];
  onTestFinished(() => void process.umask(usual));
  const site = join(top, "a/b");
  const modes = (...paths) => paths.map((path) => (statSync(join(top, path)).mode & 0o777).toString(8));
  expect((await published(projects.first, to(site))).stderr).toBe("");
  expect(modes(".", "a", "a/b", "a/b/index.html")).toEqual(["700", "755", "755", "644"]);
  chmodSync(site, 0o700);
  chmodSync(join(site, "index.html"), 0o660);
  const warnings = /warning.*index\.html \(mode 660\).*warning.*folder .*\(mode 700\)/s;
  expect((await published(projects.first, to(site, "--verify"))).stderr).toMatch(warnings);
  expect((await published(projects.first, to(site, "--dry-run"))).stdout).toBe("Would make index.html readable\n");
  expect((await published(projects.first, to(site))).stderr).toContain("(mode 700)");
  expect(modes("a/b", "a/b/index.html")).toEqual(["700", "664"]);
});
