import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { netrcLogin } from "../scripts/publish/credentials.ts";
import { isTrusted, knownKeys } from "../scripts/publish/known-hosts.ts";
import { SiteNames } from "../scripts/publish/names.ts";
import { parseTarget } from "../scripts/publish/target.ts";
import { sha256 } from "../scripts/system/hash.ts";
import { contentsOf, folderWith, read, replaceIn, run, small, succeed } from "./support/project.ts";
import { releasedProjects } from "./support/releases.ts";

let projects;
beforeAll(async () => {
  projects = await releasedProjects();
});

const to = (site, ...flags) => ["publish", "--to", site, ...flags];
const copyOf = (project) => {
  const copy = folderWith();
  cpSync(project, copy, { recursive: true });
  return copy;
};

test("the site gets each version, then the sums, the latest and the index; a second run uploads nothing", async () => {
  const site = join(folderWith(), "new site");
  expect((await succeed(projects.first, to(site, "--dry-run"))).stdout).toContain("Would upload sample-V1.pdf");
  expect(await run(projects.first, to(site, "--verify"))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("sample-V1.pdf is missing"),
  });
  expect(existsSync(site)).toBe(false);
  const { stdout } = await succeed(projects.first, to(site));
  expect(stdout.match(/(?<=Uploaded ).*/g)).toEqual([
    ...["V1.pdf", "V1-cells.tsv", "V1-results.json", "V1-changes.md", "V1-release.json"].map(
      (name) => `sample-${name}`,
    ),
    "SHA256SUMS",
    "sample-latest.pdf",
    "index.html",
  ]);
  for (const [digest, name] of read(site, "SHA256SUMS")
    .trim()
    .split("\n")
    .map((line) => line.split("  ")))
    expect(sha256(readFileSync(join(site, name)))).toBe(digest);
  expect((await succeed(projects.first, to(site))).stdout).toBe("Nothing to upload. The site holds V1.\n");
  await succeed(projects.first, to(site, "--verify"));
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
  await succeed(projects.second, to(site));
  await succeed(projects.first, to(site));
  await succeed(projects.both, to(inOrder));
  expect(contentsOf(site)).toEqual(contentsOf(inOrder));
  expect(contentsOf(site)).toMatchObject({
    "notes.txt": btoa("theirs"),
    "other.tmp": btoa("theirs"),
    "sample-latest.pdf": contentsOf(site)["sample-V2.pdf"],
  });
  expect(read(site, "index.html")).toMatch(
    /V2<\/b><\/a>, 2033-01-01: Second &lt;b&gt;\..*V1<\/b><\/a>, 2032-06-01: First\./s,
  );
});

test.each(["sample-V2-cells.tsv", "index.html", "SHA256SUMS", "sample-latest.pdf"])(
  "a %s with other bytes stops the run before anything is written",
  async (name) => {
    const site = folderWith(new Map([[name, "theirs"]]));
    expect(await run(projects.both, to(site))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("[site-conflict]"),
    });
    expect(contentsOf(site)).toEqual({ [name]: btoa("theirs") });
  },
);

test("neither a draft nor a damaged release is published, and there is no default target", async () => {
  const site = folderWith();
  expect((await run(folderWith(small), to(site))).stderr).toContain("[no-release]");
  expect((await run(projects.first, ["publish"])).stderr).toContain("There is no target");
  const damaged = copyOf(projects.first);
  writeFileSync(join(damaged, "out/releases/V1/sample-V1.pdf"), "x");
  expect((await run(damaged, to(site))).stderr).toContain("[release-damaged]");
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
    for (const args of [["publish"], ["check", "--format", "json"]]) {
      const { code, stdout, stderr } = await run(project, args);
      expect([code, (stdout + stderr).includes("hunter2")], line).toEqual([1, false]);
    }
  }
  for (const args of [to("ftp://lab:hunter2@127.0.0.1:1/"), to("site", "--password=hunter2")]) {
    const { code, stderr } = await run(projects.first, args);
    expect([code > 0, stderr.includes("hunter2")]).toEqual([true, false]);
  }
});

test("targets", () => {
  expect(parseTarget("ftps://a%40b@site.invalid:2121/pub/a b/", "/")).toEqual({
    protocol: "ftps",
    host: "site.invalid",
    port: 2121,
    user: "a@b",
    folder: "pub/a b",
  });
  expect(["sftp://site.invalid/srv/x", "sftp://site.invalid/~/x"].map((text) => parseTarget(text, "/").folder)).toEqual(
    ["/srv/x", "x"],
  );
  for (const text of [
    "https://site.invalid/",
    "lab@site.invalid:pub",
    "ftp.site.invalid/pub",
    "ftp://site.invalid/a%0d%0aDELE%20b",
    "",
  ])
    expect(() => parseTarget(text, "/"), text).toThrow("not understood");
});

test.each(["../V1", "V1/x", "V1\nDELE x", "V1..2"])("%j is no version and no id", (text) => {
  expect(() => new SiteNames("sample").pdf(text)).toThrow("cannot be a version");
  expect(() => new SiteNames(text)).toThrow("cannot be an id");
});

test(".netrc", () => {
  const netrc =
    '# machine one login no password no\nmachine one login a password "x y"\nmacdef init\nmachine one login b password no\n\nmachine ONE\r\n login b\r\n password machine\r\ndefault login anonymous password z\n';
  const found = [["one"], ["one", "b"], ["two"], ["one", "c"]].map(
    ([host, user]) => netrcLogin(netrc, host, user)?.password,
  );
  expect(found).toEqual(["x y", "machine", "z", undefined]);
});

test("known_hosts", () => {
  const key = Buffer.from("key");
  const trusts = (file, port = 22) =>
    isTrusted(knownKeys(file.replaceAll("KEY", `ssh-ed25519 ${key.toString("base64")}`), "a.invalid", port), key);
  expect([trusts("x,a.invalid KEY"), trusts("*.invalid KEY"), trusts("[a.invalid]:2 KEY", 2)]).toEqual([
    true,
    true,
    true,
  ]);
  expect([
    trusts("a.invalid KEY", 2),
    trusts("*,!a.invalid KEY"),
    trusts("a.invalid KEY\n@revoked * KEY"),
    trusts("#a.invalid KEY"),
  ]).toEqual([false, false, false, false]);
});
