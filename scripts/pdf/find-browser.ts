import { existsSync, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import {
  findShippedBrowser,
  type ShippedBrowser,
  shippedEnvironment,
  unpackShippedBrowser,
} from "./shipped-browser.ts";

export interface Executable {
  path: string;
  environment?: Record<string, string>;
}

export interface BrowserChoice {
  /** Changes whenever the browser does. */
  identity: string;
  prepare(progress?: (text: string) => void): Promise<Executable>;
}

const COMMANDS = [
  "chromium-headless-shell",
  "google-chrome-stable",
  "google-chrome",
  "chromium",
  "chromium-browser",
  "microsoft-edge",
];
const MAC_APPLICATIONS = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Google/Chrome/Application/chrome.exe",
  "Chromium/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

function onPath(command: string, env: NodeJS.ProcessEnv): string[] {
  return (env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, command));
}

export function usualPlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === "win32") {
    const roots = [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA];
    return WINDOWS_PROGRAMS.flatMap((program) => roots.flatMap((root) => (root ? [join(root, program)] : [])));
  }
  const folders = platform === "darwin" ? ["/Applications", join(env.HOME ?? "/", "Applications")] : [];
  return [
    ...MAC_APPLICATIONS.flatMap((name) => folders.map((folder) => join(folder, `${name}.app/Contents/MacOS/${name}`))),
    ...COMMANDS.flatMap((command) => onPath(command, env)),
  ];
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

function installed(path: string): BrowserChoice {
  const { size, mtimeMs } = statSync(path);
  return { identity: `${path} ${size} ${mtimeMs}`, prepare: async () => ({ path }) };
}

function fromPackage(shipped: ShippedBrowser, withLibraries: boolean): BrowserChoice {
  return {
    identity: `shipped ${shipped.version}`,
    async prepare(progress) {
      const path = await unpackShippedBrowser(shipped, () => progress?.("Unpacking the browser, once…"));
      return { path, environment: shippedEnvironment(path, withLibraries) };
    },
  };
}

export function namedBrowser(option: string | undefined): string | undefined {
  return option || process.env.PUPPETEER_EXECUTABLE_PATH || undefined;
}

/** The browsers to try, best first. One that the user names is the only one tried. */
export function findBrowsers(option?: string): BrowserChoice[] {
  const named = namedBrowser(option);
  if (named) return [resolve(named), ...onPath(named, process.env)].filter(existsSync).slice(0, 1).map(installed);
  const shipped = findShippedBrowser();
  const ofPackage = shipped ? [fromPackage(shipped, false), fromPackage(shipped, true)] : [];
  return [...ofPackage, ...usualPlaces(process.platform, process.env).filter(existsSync).map(installed)];
}
