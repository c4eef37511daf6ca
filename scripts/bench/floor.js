// The least that any tool must do: start the browser and print the finished page, tagged.
import { pathToFileURL } from "node:url";
import { launch } from "puppeteer";

const [options = "{}", html = "", path] = process.argv.slice(2);
const browser = await launch(JSON.parse(options));
const page = await browser.newPage();
await page.goto(pathToFileURL(html).href);
await page.pdf({ path, preferCSSPageSize: true, printBackground: true, tagged: true, outline: true });
await browser.close();
