// Wine has no browser for Windows. Loaded before g1memo, this starts a relay to one on Linux in place of msedge.exe.
const processes = require("node:child_process");
const { connect, Socket } = require("node:net");

if (require.main === module) {
  const linux = connect(Number(process.env.BROWSER_PORT), "127.0.0.1").setNoDelay();
  new Socket({ fd: 3, writable: false }).pipe(linux, { end: false });
  linux.pipe(new Socket({ fd: 4, readable: false }));
  // It outlives its pipes, as a hung browser would, so g1memo has to end it.
  process.on("uncaughtException", () => undefined);
  setTimeout(() => undefined, 120_000);
} else {
  const { spawn } = processes;
  processes.spawn = (program, args, options) =>
    program.endsWith("\\msedge.exe") ? spawn(process.execPath, [__filename], options) : spawn(program, args, options);
  require("node:module").syncBuiltinESMExports();
}
