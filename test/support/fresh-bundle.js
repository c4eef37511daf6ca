import { execFileSync } from "node:child_process";

/** Many tests run dist/cli.js, which rebuilds a stale bundle. That must happen once, before they start side by side. */
export default function setup() {
  execFileSync(process.execPath, ["scripts/setup/ensure.js"], { stdio: "inherit" });
}
