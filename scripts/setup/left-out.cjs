// Takes the place, in the bundle, of a library that is never called.
module.exports = {};
