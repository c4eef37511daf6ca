import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { readStoredLogin } from "../../scripts/publish/credentials.ts";
import { KnownHost } from "../../scripts/publish/sftp/known-hosts.ts";
import { brief, folderWith } from "../support/project.ts";

afterEach(() => void vi.unstubAllEnvs());

function fromNetrc(bytes, host = "localhost", user = undefined) {
  vi.stubEnv("NETRC", join(folderWith(new Map(bytes ? [["netrc", bytes]] : [])), "netrc"));
  vi.stubEnv("G1MEMO_PASSWORD", "");
  const notices = [];
  return { ...readStoredLogin({ host, user }, notices), notices };
}

test(".netrc gives the first entry that fits, or the default", () => {
  const netrc =
    '# machine localhost login no password no\nmachine localhost login a password "x y"\nmacdef init\nmachine localhost login b password no\n\nmachine LOCALHOST\r\n login b\r\n password machine\r\ndefault login anonymous password z\n';
  const found = [["localhost"], ["localhost", "b"], ["127.0.0.1"], ["localhost", "c"]].map(
    ([host, user]) => fromNetrc(netrc, host, user).password,
  );
  expect(found).toEqual(["x y", "machine", "z", undefined]);
});

test.each([
  ["machine localhost login a password right # the old password wrong", "right"],
  ["machine localhost # the default machine\n login a #password wrong\n password right", "right"],
  ['machine localhost # a 5" disk\n login a password "right"', "right"],
  ["machine localhost login a password\n# wrong\n right", "right"],
  ["machine localhost login a password #ri#ght", "#ri#ght"],
  ['machine localhost login a password "ri #\\"ght"', 'ri #"ght'],
  ['machine localhost login a password "ri"ght', '"ri"ght'],
  ["machine localhost login a password macdef", "macdef"],
  ["machine localhost login a macdef init\npassword wrong\n \npassword right", "right"],
  ["Machine localhost\rLogin a\rPassword right\r", "right"],
])(".netrc with %j", (text, password) => expect(fromNetrc(text)).toMatchObject({ user: "a", password, notices: [] }));

test(".netrc in UTF-16 or with a byte-order mark", () => {
  const text = "machine localhost\r\nlogin a\r\npassword été\r\n";
  const wide = (start) => Buffer.from(start + text, "utf16le");
  for (const bytes of [`\ufeff${text}`, wide("\ufeff"), wide(""), wide("\ufeff").swap16()])
    expect(fromNetrc(bytes)).toMatchObject({ user: "a", password: "été", notices: [] });
});

test.each([
  ["a password with a space", "machine localhost\npassword half s3cret", "login netrc:2:15"],
  [
    "mixed encodings",
    Buffer.concat([Buffer.from("#\n"), Buffer.from("password s3cret", "utf16le")]),
    "login netrc:2:2",
  ],
  ["no file where NETRC points", undefined, "login"],
])("%s is told of, and nothing of .netrc is quoted", (_, bytes, told) => {
  const { notices } = fromNetrc(bytes);
  expect(notices.map(brief)).toEqual([told]);
  expect(JSON.stringify(notices)).not.toContain("s3cret");
});

test.each([
  ["127.0.0.1,localhost KEY", 22, "trusted"],
  ["LOCAL* KEY", 22, "trusted"],
  ["[localhost]:2 KEY", 2, "trusted"],
  ["localhost KEY", 2, "trusted"],
  ["localhost OLD\nlocalhost KEY comment\r", 22, "trusted"],
  ["localhost OLD", 22, "changed"],
  ["localhost KEY\n[localhost]:2 OLD", 2, "changed"],
  ["localhost KEY\n@revoked * KEY", 22, "revoked"],
  ["localhost KEY\n@revoked localhost KEY", 2, "revoked"],
  ["@cert-authority * KEY", 22, "certified"],
  ["localhost OLD", 2, "unknown"],
  ["[localhost]:2 KEY", 22, "unknown"],
  ["*,!localhost KEY", 22, "unknown"],
  ["#localhost KEY", 22, "unknown"],
  ["@revoked * OLD", 22, "unknown"],
  ["@revokd localhost KEY", 22, "unknown"],
  ["localhost ssh-ed25519 AAAA", 22, "unknown"],
])("known_hosts with %j, on port %i: %s", (lines, port, verdict) => {
  const keyOf = (word) => Buffer.from(`\0\0\0\x0bssh-ed25519${word}`);
  const file = lines.replace(/KEY|OLD/g, (word) => `ssh-ed25519 ${keyOf(word).toString("base64")}`);
  expect(new KnownHost(file, "LocalHost", port).verdict(keyOf("KEY"))).toBe(verdict);
});
