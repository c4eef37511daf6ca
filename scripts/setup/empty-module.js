// This module takes the place, in the bundle, of a library that is not needed.
export {};
