import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { groupBy } from "../common/lists.ts";
import { isFile, listFolder, readIfPresent } from "../system/files.ts";
import { typedPath } from "../system/typed-path.ts";
import {
  findShippedBrowser,
  type ShippedBrowser,
  shippedEnvironment,
  unpackShippedBrowser,
} from "./shipped-browser.ts";

interface Browser {
  /** What people call it, besides the names of its commands and its application. */
  names: string[];
  commands: string[];
  application?: string;
  windowsProgram?: string;
}

/** In the order in which they are tried. */
const BROWSERS: Browser[] = [
  { names: [], commands: ["chromium-headless-shell"] },
  {
    names: ["chrome"],
    commands: ["google-chrome-stable", "google-chrome"],
    application: "Google Chrome",
    windowsProgram: "Google/Chrome/Application/chrome.exe",
  },
  {
    names: [],
    commands: ["chromium", "chromium-browser"],
    application: "Chromium",
    windowsProgram: "Chromium/Application/chrome.exe",
  },
  {
    names: ["msedge", "edge"],
    commands: ["microsoft-edge", "microsoft-edge-stable"],
    application: "Microsoft Edge",
    windowsProgram: "Microsoft/Edge/Application/msedge.exe",
  },
];

function listOnPath(command: string, env: NodeJS.ProcessEnv): string[] {
  return (env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, command));
}

function listAppFolders(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  return platform === "darwin" ? ["/Applications", join(env.HOME ?? "/", "Applications")] : [];
}

/** Finds the program in a macOS application, a folder that may be renamed. Its Info.plist, if text, names it. */
function findMacProgram(application: string): string {
  const folder = join(application, "Contents/MacOS");
  const stem = basename(application).replace(/\.app$/i, "");
  const plist = readIfPresent(join(application, "Contents/Info.plist"))?.toString() ?? "";
  const stated = /<key>CFBundleExecutable<\/key>\s*<string>([^<]+)</.exec(plist)?.[1];
  const programs = listFolder(folder).filter((name) => !name.startsWith("."));
  return join(folder, stated ?? (programs.includes(stem) ? stem : (programs[0] ?? stem)));
}

export function listUsualPaths(platform: NodeJS.Platform, env: NodeJS.ProcessEnv, browsers = BROWSERS): string[] {
  if (platform === "win32") {
    const roots = [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA];
    return browsers.flatMap(({ windowsProgram: program }) =>
      roots.flatMap((root) => (root && program ? [join(root, program)] : [])),
    );
  }
  return [
    ...browsers.flatMap(({ application }) =>
      application
        ? listAppFolders(platform, env).map((folder) => findMacProgram(join(folder, `${application}.app`)))
        : [],
    ),
    ...browsers.flatMap(({ commands }) => commands.flatMap((command) => listOnPath(command, env))),
  ];
}

/** Lists the paths to try for a browser that the user names by its path, command, application or common name. */
export function listNamedPaths(named: string, platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  const isBare = !/[/\\]/.test(named);
  const stem = named.replace(/\.(exe|app)$/i, "");
  const spellings = platform === "win32" ? [`${named}.exe`, named] : [named];
  const called = BROWSERS.filter(({ names, commands, application = "" }) =>
    [...names, ...commands, application.toLowerCase()].includes(stem.toLowerCase()),
  );
  return [
    ...spellings.flatMap((spelling) => [resolve(spelling), ...listOnPath(spelling, env)]),
    findMacProgram(resolve(named)),
    ...(isBare ? listAppFolders(platform, env).map((folder) => findMacProgram(join(folder, `${stem}.app`))) : []),
    ...listUsualPaths(platform, env, called),
  ];
}

export interface Executable {
  path: string;
  environment?: Record<string, string>;
}

export interface BrowserChoice {
  /** What a message calls it. */
  name: string;
  /** Changes whenever the browser does. */
  identity: string;
  prepare(progress?: (text: string) => void): Promise<Executable>;
}

export function installHint(platform: NodeJS.Platform = process.platform): string {
  const commands: Record<string, string> = {
    darwin: "brew install --cask google-chrome",
    win32: "winget install Google.Chrome",
  };
  const command =
    commands[platform] ?? (existsSync("/usr/bin/dnf") ? "sudo dnf install chromium" : "sudo apt install chromium");
  return `Install a browser with: ${command}\n  Or name one with --browser or PUPPETEER_EXECUTABLE_PATH.`;
}

function chooseInstalled(path: string): BrowserChoice {
  const { size, mtimeMs } = statSync(path);
  return { name: path, identity: `${path} ${size} ${mtimeMs}`, prepare: async () => ({ path }) };
}

function chooseShipped(shipped: ShippedBrowser, withLibraries: boolean): BrowserChoice {
  return {
    name: "The browser from npm",
    identity: `shipped ${shipped.version}`,
    async prepare(progress) {
      const path = await unpackShippedBrowser(shipped, () => progress?.("Unpacking the browser, once…"));
      return { path, environment: shippedEnvironment(path, withLibraries) };
    },
  };
}

export function readBrowserName(option: string | undefined): string | undefined {
  return typedPath(option || process.env.PUPPETEER_EXECUTABLE_PATH || "") || undefined;
}

/** Lists the browsers to try, best first. One that the user names is the only one tried. */
export function findBrowsers(option?: string): BrowserChoice[] {
  const named = readBrowserName(option);
  if (named)
    return listNamedPaths(named, process.platform, process.env).filter(isFile).slice(0, 1).map(chooseInstalled);
  // Two folders on the PATH are often one, as /bin and /usr/bin are.
  const paths = listUsualPaths(process.platform, process.env).filter(isFile);
  const installed = [...groupBy(paths, (path) => realpathSync(path)).values()].flatMap((same) => same.slice(0, 1));
  // The copy from npm is a third party's, so it comes last: first with the system's libraries, then with its own.
  const shipped = findShippedBrowser();
  return [
    ...installed.map(chooseInstalled),
    ...(shipped ? [chooseShipped(shipped, false), chooseShipped(shipped, true)] : []),
  ];
}
