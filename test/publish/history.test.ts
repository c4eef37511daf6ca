import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { listFolder } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { contentsOf, copyOf, folderWith, LEG, replaceIn, small } from "../support/project.ts";

skipPrinting();

const CORRECTS = ", corrects: [{ leg: north, reason: A slip. }]";

const list = (folder, version, summary, more = "") =>
  replaceIn(
    folder,
    "content/memo.yaml",
    /$/,
    `  - { version: ${version}, date: 2033-01-01, summary: ${summary}${more} }\n`,
  );
async function release(folder, ...entry) {
  list(folder, ...entry);
  await succeedHere(folder, ["release"]);
  return folder;
}
const publish = (folder, site) => succeedHere(folder, ["publish", "--to", site]);
const pull = (folder, from, version) =>
  cpSync(join(from, "out/releases", version), join(folder, "out/releases", version), { recursive: true });

async function expectRefused(folder, site, words, ...flags) {
  const before = contentsOf(site);
  const result = await runHere(folder, ["publish", "--to", site, ...flags]);
  expect(result).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(words) });
  expect(contentsOf(site)).toEqual(before);
}

// From a common V1, one clone publishes V2 with a correction, and another releases V3 without it.
const [common, site] = [folderWith(small), folderWith()];
let mended, stale;
beforeAll(async () => {
  await succeedHere(common, ["release"]);
  mended = copyOf(common);
  replaceIn(mended, `content/${LEG}`, "20.1", "20.6");
  await publish(await release(mended, "V2", "Mended.", CORRECTS), site);
  stale = await release(copyOf(common), "V3", "Stale.");
});

test("a stale clone is refused, even once it has the release, until it releases again on top of it", async () => {
  const words = /V3 was released without the site's V2: its history lacks V2.*Delete out\/releases\/V3,/s;
  for (const flags of [[], ["--dry-run"], ["--verify"]]) await expectRefused(stale, site, words, ...flags);
  const clone = copyOf(stale);
  pull(clone, mended, "V2");
  await expectRefused(clone, site, words);
  await expectRefused(clone, folderWith(), /V3 was released without V2/);
  rmSync(join(clone, "out/releases/V3"), { recursive: true });
  cpSync(join(mended, "content"), join(clone, "content"), { recursive: true });
  expect((await publish(await release(clone, "V3", "Again."), copyOf(site))).stdout).toContain("holds V3, V2, V1.");
});

test.each([
  ["Another.", /has another V2, "Another\.", where the site's is "Mended\."/],
  ["Mended.", /moves or drops 5 final values of V2 .* 1-2032 REF0 P1: 9\.7 → 9\.8/],
])("listing V2 as %j does not stand for having it", async (summary, words) => {
  const clone = copyOf(common);
  list(clone, "V2", summary);
  await expectRefused(await release(clone, "V3", "Stale."), site, words);
});

test("another release under the site's number is refused, with all that was built on it", async () => {
  const clone = await release(await release(copyOf(common), "V2", "Twin."), "V3", "Later.");
  await expectRefused(clone, site, /site has another V2.*Delete out\/releases\/V2 and out\/releases\/V3,/s);
});

test("an older version that the site's latest lacks is refused, also on a site of the first g1memo", async () => {
  const other = folderWith();
  await publish(stale, other);
  await expectRefused(mended, other, /site's V3 was released without V2.*Delete out\/releases\/V2,.*later than V3/s);
  rmSync(join(other, "sample-V3-snapshot.json"));
  await expectRefused(mended, other, /without V2: it follows V1/);
});

test("a site that already has both gets a warning, until a version lists both", async () => {
  const [forked, clone] = [copyOf(site), copyOf(stale)];
  const other = folderWith();
  await publish(stale, other);
  for (const name of listFolder(other).filter((each) => each.includes("V3")))
    cpSync(join(other, name), join(forked, name));
  expect((await publish(clone, forked)).stderr).toContain("[site-forked]");
  pull(clone, mended, "V2");
  replaceIn(clone, "content/memo.yaml", "  - { version: V3", "  - { version: V2, summary: Reworded. }\n$&");
  replaceIn(clone, `content/${LEG}`, "20.1", "20.6");
  expect((await publish(await release(clone, "V4", "Both.", CORRECTS), forked)).stderr).not.toContain("[site-forked]");
});

test("a clone that is only behind still publishes, and so does one that corrects the site's latest twice over", async () => {
  expect((await publish(common, copyOf(site))).stdout).toBe("Nothing to upload. The site holds V2, V1.\n");
  const clone = copyOf(mended);
  for (const [version, from, to] of [
    ["V3", "20.6", "20.4"],
    ["V4", "20.4", "20.1"],
  ]) {
    replaceIn(clone, `content/${LEG}`, from, to);
    await release(clone, version, "Again.", CORRECTS);
  }
  expect((await publish(clone, copyOf(site))).stdout).toContain("The site holds V4, V3, V2, V1.");
});

test("a value that a stale clone puts back in force is worded as in a release's guard", async () => {
  const ending = (folder, line) =>
    writeFileSync(
      join(folder, "content", LEG.replace("north", "new")),
      `interim: I-1\nwhy: Invented.\nreceivers:\n  ${line}\n`,
    );
  const [first, other] = [copyOf(common), folderWith()];
  ending(first, "A1: { P1: 20.0, ends: [P2] }");
  await publish(await release(first, "V2", "Same."), other);
  const clone = copyOf(common);
  ending(clone, "A1: { P1: 20.0 }");
  list(clone, "V2", "Same.");
  await expectRefused(await release(clone, "V3", "Stale."), other, /I-1 A1 P2 in force: none → 21\.0/);
});
