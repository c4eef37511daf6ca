import { isImage } from "../content/file-types.ts";
import type { Files } from "../content/model.ts";
import type { Chart } from "../tables/charts.ts";

/** Beside memo.md, so that it shows its pictures wherever the folder goes. */
export const FIGURES_FOLDER = "figures";

export function imagePath(contentPath: string): string {
  return `${FIGURES_FOLDER}/${contentPath}`;
}

export function chartPath({ id }: Chart): string {
  return `${FIGURES_FOLDER}/${id.replace("/figure", "-changes")}.svg`;
}

/** The narrative's images, by their path beside memo.md. */
export function imagesOf(sources: Files): Files {
  return new Map([...sources].filter(([path]) => isImage(path)).map(([path, bytes]) => [imagePath(path), bytes]));
}
