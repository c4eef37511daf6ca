import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { brotliDecompressSync, createBrotliDecompress } from "node:zlib";
import { getErrorMessage } from "../diagnostics/diagnostic.ts";
import { cacheFolder, makeScratchFolder } from "../system/cache.ts";
import { discard } from "../system/change-files.ts";
import { listFilesBelow, readIfPresent } from "../system/files.ts";

export interface ShippedBrowser {
  archives: string;
  version: string;
}

export function findShippedBrowser(): ShippedBrowser | undefined {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  const folders = createRequire(import.meta.url).resolve.paths("@sparticuz/chromium") ?? [];
  const root = folders
    .map((folder) => join(folder, "@sparticuz/chromium"))
    .find((each) => existsSync(join(each, "bin/chromium.br")));
  return root
    ? { archives: join(root, "bin"), version: JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version }
    : undefined;
}

/** The package's archives hold only plain files with short names, which are laid side by side. */
function unpackTar(archive: string, folder: string): void {
  const tar = brotliDecompressSync(readFileSync(archive));
  mkdirSync(folder, { recursive: true });
  for (let offset = 0; tar[offset]; ) {
    const field = (start: number, length: number): string =>
      tar.toString("latin1", offset + start, offset + start + length).split("\0")[0] ?? "";
    const size = Number.parseInt(field(124, 12), 8);
    if (field(156, 1) === "0")
      writeFileSync(join(folder, basename(field(0, 100))), tar.subarray(offset + 512, offset + 512 + size));
    offset += 512 + Math.ceil(size / 512) * 512;
  }
}

/** Holds the result of `listFiles` for a completely unpacked browser. */
const LIST = "files.txt";

function listFiles(folder: string, paths: readonly string[]): string {
  return paths.map((path) => `${path}\t${statSync(join(folder, path), { throwIfNoEntry: false })?.size}`).join("\n");
}

/** A program that cleans caches may have taken some of the files and left the rest. */
function isWhole(folder: string): boolean {
  const listed = readIfPresent(join(folder, LIST))?.toString() ?? "";
  return listed === listFiles(folder, listed.replace(/\t.*/g, "").split("\n"));
}

/** Unpacks into a private cache, since the package itself trusts any `chromium` in the shared temporary folder. */
export async function unpackShippedBrowser(
  { archives, version }: ShippedBrowser,
  onUnpack?: () => void,
): Promise<string> {
  const folder = join(cacheFolder(), `chromium-${version}`);
  const executable = join(folder, "chromium");
  if (isWhole(folder)) return executable;
  onUnpack?.();
  try {
    await unpack(archives, folder);
  } catch (cause) {
    throw new Error(`it could not be unpacked into ${cacheFolder()} (${getErrorMessage(cause)})`);
  }
  return executable;
}

async function unpack(archives: string, folder: string): Promise<void> {
  const staging = makeScratchFolder(cacheFolder(), "unpacking");
  const clear = (): void => discard(staging);
  process.once("exit", clear);
  try {
    const target = createWriteStream(join(staging, "chromium"), { mode: 0o700 });
    await pipeline(
      createReadStream(join(archives, "chromium.br")),
      createBrotliDecompress({ chunkSize: 2 ** 21 }),
      target,
    );
    unpackTar(join(archives, "swiftshader.tar.br"), staging);
    unpackTar(join(archives, "al2023.tar.br"), join(staging, "lib"));
    unpackTar(join(archives, "fonts.tar.br"), join(staging, "fonts"));
    const systemAndOwn =
      '<dir>/usr/share/fonts</dir><dir prefix="relative">fonts</dir><cachedir prefix="xdg">fontconfig</cachedir>';
    writeFileSync(join(staging, "fonts.conf"), `<fontconfig>${systemAndOwn}</fontconfig>`);
    const paths = listFilesBelow(staging);
    writeFileSync(join(staging, LIST), listFiles(staging, paths));
    // The files move in one by one and the list last, since another run may be unpacking or printing meanwhile.
    for (const path of [...paths, LIST]) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      renameSync(join(staging, path), join(folder, path));
    }
  } finally {
    process.off("exit", clear);
    clear();
  }
}

/** Returns the variables that lend the browser the libraries and the fallback font that a bare system lacks. */
export function shippedEnvironment(executable: string, withLibraries: boolean): Record<string, string> {
  const folder = dirname(executable);
  return {
    ...(!existsSync("/etc/fonts/fonts.conf") && { FONTCONFIG_FILE: join(folder, "fonts.conf") }),
    ...(withLibraries && {
      LD_LIBRARY_PATH: [join(folder, "lib"), process.env.LD_LIBRARY_PATH].filter(Boolean).join(":"),
    }),
  };
}
