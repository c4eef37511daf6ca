import { isImage } from "../content/file-types.ts";
import type { Files } from "../content/model.ts";
import type { Chart } from "../tables/charts.ts";

/** Beside memo.md, so that the pictures show wherever out/ is copied. */
export const FIGURES_FOLDER = "figures";

export function imagePath(contentPath: string): string {
  return `${FIGURES_FOLDER}/${contentPath}`;
}

export function chartPath({ id }: Chart): string {
  return `${FIGURES_FOLDER}/${id.replace("/figure", "-changes")}.svg`;
}

/** Returns the narrative's images, by their path from memo.md. */
export function collectImages(sources: Files): Files {
  return new Map([...sources].filter(([path]) => isImage(path)).map(([path, bytes]) => [imagePath(path), bytes]));
}
