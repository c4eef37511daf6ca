import { basename, delimiter, join, resolve } from "node:path";
import { namesIn, readIfPresent } from "../system/files.ts";

interface Browser {
  /** What people call it, besides its commands and its application. */
  names: string[];
  commands: string[];
  application?: string;
  windowsProgram?: string;
}

/** Best first. */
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

function onPath(command: string, env: NodeJS.ProcessEnv): string[] {
  return (env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, command));
}

function applicationFolders(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  return platform === "darwin" ? ["/Applications", join(env.HOME ?? "/", "Applications")] : [];
}

/** A macOS application is a folder, which may have been renamed. Its Info.plist, if that is text, names its program. */
function programOf(application: string): string {
  const [folder, stem] = [join(application, "Contents/MacOS"), basename(application).replace(/\.app$/i, "")];
  const plist = readIfPresent(join(application, "Contents/Info.plist"))?.toString() ?? "";
  const stated = /<key>CFBundleExecutable<\/key>\s*<string>([^<]+)</.exec(plist)?.[1];
  const programs = namesIn(folder).filter((name) => !name.startsWith("."));
  return join(folder, stated ?? (programs.includes(stem) ? stem : (programs[0] ?? stem)));
}

export function usualPlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv, browsers = BROWSERS): string[] {
  if (platform === "win32") {
    const roots = [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA];
    return browsers.flatMap(({ windowsProgram: program }) =>
      roots.flatMap((root) => (root && program ? [join(root, program)] : [])),
    );
  }
  return [
    ...browsers.flatMap(({ application }) =>
      application
        ? applicationFolders(platform, env).map((folder) => programOf(join(folder, `${application}.app`)))
        : [],
    ),
    ...browsers.flatMap(({ commands }) => commands.flatMap((command) => onPath(command, env))),
  ];
}

/** Where the browser may be that a user names: by its path, its command, its application, or as people call it. */
export function placesOfNamed(named: string, platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  const isBare = !/[/\\]/.test(named);
  const stem = named.replace(/\.(exe|app)$/i, "");
  const spellings = platform === "win32" ? [`${named}.exe`, named] : [named];
  const called = BROWSERS.filter(({ names, commands, application = "" }) =>
    [...names, ...commands, application.toLowerCase()].includes(stem.toLowerCase()),
  );
  return [
    ...spellings.flatMap((spelling) => [resolve(spelling), ...onPath(spelling, env)]),
    programOf(resolve(named)),
    ...(isBare ? applicationFolders(platform, env).map((folder) => programOf(join(folder, `${stem}.app`))) : []),
    ...usualPlaces(platform, env, called),
  ];
}
