import { existsSync, statSync } from "node:fs";
import { isFile } from "../system/files.ts";
import { typedPath } from "../system/typed-path.ts";
import { placesOfNamed, usualPlaces } from "./browser-places.ts";
import {
  findShippedBrowser,
  type ShippedBrowser,
  shippedEnvironment,
  unpackShippedBrowser,
} from "./shipped-browser.ts";

/** Chromium 131 writes its tags in another form, and still older ones print no page numbers or draft mark. */
export const OLDEST_VERSION = 132;

export interface Executable {
  path: string;
  environment?: Record<string, string>;
}

export interface BrowserChoice {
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
  return typedPath(option || process.env.PUPPETEER_EXECUTABLE_PATH || "") || undefined;
}

/** The browsers to try, best first. One that the user names is the only one tried. */
export function findBrowsers(option?: string): BrowserChoice[] {
  const named = namedBrowser(option);
  if (named) return placesOfNamed(named, process.platform, process.env).filter(isFile).slice(0, 1).map(installed);
  const shipped = findShippedBrowser();
  const ofPackage = shipped ? [fromPackage(shipped, false), fromPackage(shipped, true)] : [];
  return [...ofPackage, ...usualPlaces(process.platform, process.env).filter(isFile).map(installed)];
}
