// Each function replaces the printer of the commands that one test file runs in its own process.
import { vi } from "vitest";
import * as printerModule from "../../scripts/pdf/printer.ts";
import { Assets } from "../../scripts/render/assets.ts";
import { afterThisFile } from "./clean-up.ts";

const { Printer } = printerModule;

function replacePrinter(replacement) {
  const spy = vi.spyOn(printerModule, "Printer").mockImplementation(replacement);
  afterThisFile(() => spy.mockRestore());
}

/** For a file that makes many releases and reads none of their PDFs. Its pages go without their megabyte of fonts. */
export function skipPrinting() {
  const { readDataUrl } = Assets.prototype;
  Assets.prototype.readDataUrl = function (name, place) {
    return name.endsWith(".woff2") ? "data:," : readDataUrl.call(this, name, place);
  };
  afterThisFile(() => Object.assign(Assets.prototype, { readDataUrl }));
  replacePrinter(
    class {
      identity = "none";
      print = async () => Buffer.from("%PDF-");
      close = () => undefined;
    },
  );
}

/** Every command prints for real, but in one browser, which is closed after the file's last test. */
export function shareBrowser() {
  const shared = new Printer();
  replacePrinter(
    class {
      identity = shared.identity;
      print = (job) => shared.print(job);
      close = () => undefined;
    },
  );
  afterThisFile(() => shared.close());
}
