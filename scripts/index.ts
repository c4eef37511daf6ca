export { load } from "./project/load.ts";
