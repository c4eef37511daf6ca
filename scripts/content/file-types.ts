export const IMAGE_TYPES: Record<string, string> = {
  png: "image/png",
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  svg: "image/svg+xml",
};

export function getExtension(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}

export function isImage(path: string): boolean {
  return Object.hasOwn(IMAGE_TYPES, getExtension(path));
}

const JUNK_NAMES = [
  /^[.#]|^~\$|~$|\.sw[a-p]$/i,
  /\.(bak|orig|rej|tmp)$|\.(bak|orig)\.?\d+$/i,
  // The copies that git mergetool works on.
  /_(BACKUP|BASE|LOCAL|REMOTE)_\d+\.\w+$/,
  // A folder's icon on macOS has a carriage return in its name, which other systems respell or drop.
  /^(thumbs\.db|desktop\.ini|__MACOSX|Icon[\r\uf00d?_]?)$/i,
];

/** Tells whether this is a file that an editor, git or a file manager leaves behind. */
export function isJunkFile(name: string): boolean {
  return JUNK_NAMES.some((pattern) => pattern.test(name));
}
