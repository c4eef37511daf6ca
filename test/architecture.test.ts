import { existsSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../scripts/pipeline/compile.ts";
import { listFilesBelow } from "../scripts/system/files.ts";
import { v31 } from "./support/project.ts";

const STAGES =
  "common diagnostics system content metrology tables document render pdf versions laboratories publish project pipeline import operations preview commands bench setup".split(
    " ",
  );
const sources = listFilesBelow("scripts").map((path) => ({
  path,
  stage: path.split("/")[0],
  text: readFileSync(`scripts/${path}`, "utf8"),
}));
const importsOf = ({ path, text }) =>
  [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) =>
    target.startsWith(".") ? posix.join(posix.dirname(path), target) : `library ${target}`,
  );

test("a stage imports only from the stages before it", () => {
  const staged = sources.filter(({ path }) => path.includes("/"));
  expect(staged.filter(({ stage }) => !STAGES.includes(stage))).toEqual([]);
  const backwards = staged.flatMap((source) =>
    importsOf(source)
      .filter((target) => STAGES.indexOf(target.split("/")[0]) > STAGES.indexOf(source.stage))
      .map((target) => `${source.path} → ${target}`),
  );
  expect(backwards).toEqual([]);
});

test("the computing stages touch no file, clock or process, and only pdf/ drives the browser", () => {
  const pure = sources.filter(({ stage }) => ["metrology", "tables", "document"].includes(stage));
  expect(
    pure
      .filter(({ text }) => /"node:|system\/|process\.|Date\.now|new Date\(\)|toLocale|localeCompare/.test(text))
      .map(({ path }) => path),
  ).toEqual([]);
  expect(
    new Set(sources.filter((source) => importsOf(source).includes("library puppeteer")).map(({ stage }) => stage)),
  ).toEqual(new Set(["pdf", "bench"]));
});

test("no trip, laboratory or receiver is named in the code", () => {
  const { network, trips } = compile(v31).content;
  const names = new RegExp(
    `\\b(${[...trips.map(({ id }) => id), ...[...network.receivers, ...network.laboratories].map(({ name }) => name)].join("|")})\\b`,
  );
  expect(sources.filter(({ text }) => names.test(text)).map(({ path }) => path)).toEqual([]);
});

test("the bundle ships the licence of each library in it", () => {
  const sections = readFileSync("dist/THIRD-PARTY-LICENSES.txt", "utf8").split(/^== /m).slice(1);
  const licensed = sections.filter((text) => /permission|redistribution|apache license|public domain/i.test(text));
  expect(licensed).toEqual(sections);
  expect(sections.join()).toMatch(/Apache License\s+Version 2.0, January 2004/);
  const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const used = sources
    .filter(({ stage }) => !["bench", "setup"].includes(stage))
    .flatMap(({ text }) => [
      ...text.matchAll(/(?:^import (?!type )[^;]*from |import\()"((?:@[\w-]+\/)?\w[\w.-]*)["/]/gm),
    ])
    .map(([, name]) => /^npm:(.+)@/.exec(devDependencies[name])?.[1] ?? name);
  expect(used).toEqual(expect.arrayContaining(["ssh2", "puppeteer-core", "@e965/xlsx"]));
  expect(sections.map((text) => text.split(" ")[0])).toEqual(expect.arrayContaining([...new Set(used)]));
});

test("no file imports itself through others, types included", () => {
  const imports = new Map(sources.map((source) => [source.path, importsOf(source)]));
  const cleared = new Set();
  const findCircle = (path, trail) => {
    if (trail.includes(path)) return [[...trail.slice(trail.indexOf(path)), path].join(" → ")];
    if (cleared.has(path)) return [];
    cleared.add(path);
    return (imports.get(path) ?? []).flatMap((next) => findCircle(next, [...trail, path]));
  };
  expect([...imports.keys()].flatMap((path) => findCircle(path, []))).toEqual([]);
});

test("a test lies where the source that it is about does, or else in end-to-end/", () => {
  const folders = listFilesBelow("test").flatMap((path) => /^(.*)\/[^/]+\.test\.ts$/.exec(path)?.[1] ?? []);
  expect(folders.filter((folder) => folder !== "end-to-end" && !existsSync(`scripts/${folder}`))).toEqual([]);
});

test("no test replaces a whole module, since the test files share their modules", () => {
  const replaces = (path) => /\bvi\.(mock|doMock)\(/.test(readFileSync(`test/${path}`, "utf8"));
  expect(listFilesBelow("test").filter((path) => path.endsWith(".ts") && replaces(path))).toEqual([]);
});
