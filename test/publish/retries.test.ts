import { expect, test } from "vitest";
import { readReleasesToPublish } from "../../scripts/operations/publish.ts";
import { load, loadTemplates } from "../../scripts/project/load.ts";
import { openFolderSite } from "../../scripts/publish/folder-site.ts";
import { publish } from "../../scripts/publish/publish.ts";
import { Templates } from "../../scripts/render/templates.ts";
import { contentsOf, folderWith } from "../support/project.ts";
import { expected, preparePublishing, projects } from "../support/publishing.ts";

preparePublishing();

/** Publishes over a line that drops in all but every `nth` call of one method. Returns the progress that was shown. */
async function publishFlakily(folder, method, nth, write = true) {
  const shown = [];
  let calls = 0;
  const open = async () => {
    const site = await openFolderSite(folder);
    const work = site[method].bind(site);
    site[method] = (...args) => (++calls % nth === 0 ? work(...args) : Promise.reject(new Error("The line dropped")));
    return site;
  };
  await publish({
    ...readReleasesToPublish(load(projects.both)),
    connector: { open, conceal: (text) => text },
    templates: new Templates(loadTemplates(projects.both)),
    shared: false,
    write,
    progress: (text) => shown.push(text),
    onNotice: () => undefined,
    onDone: () => undefined,
  });
  return shown;
}

test("each file has three tries, to be uploaded or to be read, and reading shows its progress", async () => {
  const site = folderWith();
  await expect(publishFlakily(site, "write", 4)).rejects.toThrow("failed 3 times");
  await publishFlakily(site, "write", 3);
  expect(contentsOf(site)).toEqual(expected.both);
  await expect(publishFlakily(site, "read", 4, false)).rejects.toThrow("failed 3 times");
  expect((await publishFlakily(site, "read", 3, false)).at(-1)).toBe("Reading the site [20/21] sample-V2-changes.html");
});
