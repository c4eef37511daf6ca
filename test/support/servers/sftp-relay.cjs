// Stands between sshd and OpenSSH's sftp-server, and applies the fault named in a file to what is written.
const { spawn } = require("node:child_process");
const { readFileSync, writeFileSync } = require("node:fs");

const [faultFile, ...flags] = process.argv.slice(2);
const WRITE = 6;
const user = process.getuid() === 0 && { uid: 65534, gid: 65534, cwd: "/" };
const server = spawn("/usr/lib/openssh/sftp-server", flags, { ...user, stdio: ["pipe", "inherit", "inherit"] });
server.on("exit", () => process.exit());

function pass(packet) {
  const { fault, faults } = JSON.parse(readFileSync(faultFile, "utf8"));
  if (packet[4] !== WRITE || (fault !== "stall" && !faults)) return server.stdin.write(packet);
  if (fault === "stall") return;
  const lengthAt = 4 + 1 + 4 + 4 + packet.readUInt32BE(9) + 8;
  const half = Buffer.from(packet.subarray(0, lengthAt + 4 + (packet.readUInt32BE(lengthAt) >> 1)));
  half.writeUInt32BE(half.length - 4, 0);
  half.writeUInt32BE(half.length - lengthAt - 4, lengthAt);
  writeFileSync(faultFile, JSON.stringify({ fault, faults: faults - 1 }));
  server.stdin.write(half, () => fault === "cut" && process.kill(process.ppid, "SIGKILL"));
}

let pending = Buffer.alloc(0);
process.stdin
  .on("end", () => server.stdin.end())
  .on("data", (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 4 && pending.length >= 4 + pending.readUInt32BE(0)) {
      const length = 4 + pending.readUInt32BE(0);
      pass(pending.subarray(0, length));
      pending = pending.subarray(length);
    }
  });
