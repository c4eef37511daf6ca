// The bundle gives this to pdf-lib in place of pako, which takes ten times as long on a cold start.
import { deflateSync, inflateSync } from "node:zlib";

export default { deflate: deflateSync, inflate: inflateSync };
