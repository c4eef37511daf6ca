/** What editors and file managers leave behind. */
export function isLitter(name: string): boolean {
  return /^[.#]|^~\$|~$|\.sw[a-p]$|^(thumbs\.db|desktop\.ini)$/i.test(name);
}
