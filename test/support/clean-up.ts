const pending = [];

/** For a helper's own afterAll, which would run only in the first of the files that share the helper. */
export function afterThisFile(cleanUp) {
  pending.push(cleanUp);
}

export function cleanUp() {
  for (const each of pending.splice(0).reverse()) each();
}
