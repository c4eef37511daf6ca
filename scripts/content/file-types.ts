export const IMAGE_TYPES: Record<string, string> = {
  png: "image/png",
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  svg: "image/svg+xml",
};

export function extensionOf(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}

export function isImage(path: string): boolean {
  return Object.hasOwn(IMAGE_TYPES, extensionOf(path));
}

/** What editors and file managers leave behind. */
export function isLitter(name: string): boolean {
  return /^[.#]|^~\$|~$|\.sw[a-p]$|^(thumbs\.db|desktop\.ini)$/i.test(name);
}
