import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { load, type Project } from "../project/load.ts";
import { typedPath } from "../system/typed-path.ts";

/** Returns the project's folder, which is the current one unless -C names another. */
export function findProjectFolder(command: Command): string {
  return resolve(typedPath(command.optsWithGlobals().project ?? "."));
}

export function loadProject(command: Command): Project {
  return load(findProjectFolder(command));
}

export function browserOption(): Option {
  return new Option("--browser <path>", "the Chrome, Chromium or Edge that prints the PDF, by its path or its name");
}

export function formatOption(...formats: string[]): Option {
  return new Option("--format <format>", "the form of the report").choices(formats).default(formats[0]);
}

export function examples(...lines: string[]): string {
  return `\n${lines.length === 1 ? "Example" : "Examples"}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
