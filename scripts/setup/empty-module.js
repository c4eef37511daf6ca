// Stands in the bundle for a library that is not needed.
export {};
