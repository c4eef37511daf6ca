import { posix } from "node:path";
import { attempt, type Diagnostic, error, startOfFile } from "../diagnostics/diagnostic.ts";
import { didYouMean, findLookalikes } from "../diagnostics/suggest.ts";
import { isImage } from "./file-types.ts";
import { interimShape } from "./formats/interim.ts";
import { legShape } from "./formats/leg.ts";
import { checkFormat, checkVersions, type Memo, maskPasswords, memoShape } from "./formats/memo.ts";
import {
  findReceiver,
  listReceiverNames,
  type Network,
  networkShape,
  requireReceiver,
  toNetwork,
} from "./formats/network.ts";
import { addMoves, getNetworkAtTrip, readChanges } from "./formats/network-changes.ts";
import { listSignalNames, type Vocabulary } from "./formats/shared-keys.ts";
import { type Signals, signalsShape, toSignals } from "./formats/signals.ts";
import { transferShape } from "./formats/transfer.ts";
import { type Layout, readLayout } from "./layout.ts";
import { CHAPTERS, type Content, type Files } from "./model.ts";
import { checkPortableNames } from "./portable-names.ts";
import { readTrip, type TripShapes } from "./read-trip.ts";
import { Reader } from "./reader.ts";

export interface Reading {
  /** The content is missing only if the network or the signals are unusable. Otherwise it may still be damaged. */
  content?: Content;
  diagnostics: Diagnostic[];
  /** Holds the decoded text of each file, so that a message can quote the line that it is about. */
  texts: Map<string, string>;
}

/** Returns the path of the logo in the project, if memo.yaml names one. */
function findLogo({ logo, places }: Memo, files: Files, diagnostics: Diagnostic[]): string | undefined {
  if (logo === undefined) return undefined;
  const path = posix.join("content", logo.replace(/\\/g, "/"));
  if (files.has(path) && isImage(path)) return path;
  const known = [...files.keys()].filter(isImage).map((image) => posix.relative("content", image));
  const hint = didYouMean(logo, known) ?? "Copy a PNG, JPEG or SVG file into content/, and give its path from there.";
  diagnostics.push(error("missing-image", places.logo, `"${logo}" is no image in content/.`, hint));
  return undefined;
}

export function readNetwork({ top }: Layout, reader: Reader): Network | undefined {
  const { diagnostics } = reader;
  const tree = reader.yaml(top.get("network.yaml"));
  const typed = tree && networkShape.read(tree, diagnostics);
  if (!typed) return undefined;
  const network = toNetwork(typed, diagnostics);
  return { ...network, changes: readChanges(typed.changes ?? [], network, diagnostics) };
}

function makeTripShapes(signals: Signals, network: Network | undefined, damaged: Set<string>): TripShapes {
  const vocabulary: Vocabulary = {
    ...listSignalNames(signals),
    receiver(typed, place) {
      if (!network) return typed;
      if (!findReceiver(network, typed)) {
        for (const meant of findLookalikes(typed, listReceiverNames(network)))
          damaged.add(requireReceiver(network, meant, place).name);
      }
      return requireReceiver(network, typed, place).name;
    },
    dropped: (name) => name && damaged.add(name),
  };
  return { leg: legShape(vocabulary), transfer: transferShape(vocabulary), interim: interimShape(vocabulary) };
}

/** Stands in for an unusable memo.yaml, so that the problems of the other files are found in the same run. */
function makeBlankMemo(): Memo {
  const found = { place: startOfFile("content/memo.yaml"), places: {}, values: new Map() };
  const versions = [{ ...found, version: "V0", summary: "", date: undefined, corrects: undefined }];
  return {
    ...found,
    format: 1,
    id: "",
    title: "",
    versions,
    notice: undefined,
    authors: undefined,
    affiliation: undefined,
    number: undefined,
    logo: undefined,
    publish: undefined,
    settled: undefined,
  };
}

/** Reads and validates every file, and goes on past errors so as to report them all. */
export function readContent(all: Files): Reading {
  const files = new Map([...all].filter(([path]) => path.startsWith("content/")));
  const reader = new Reader(files);
  const { diagnostics, texts } = reader;
  const layoutProblems: Diagnostic[] = [];
  const layout = readLayout(files.keys(), layoutProblems);
  const memoPath = layout.top.get("memo.yaml");
  const memoTree = reader.yaml(memoPath);
  if (memoPath) texts.set(memoPath, maskPasswords(texts.get(memoPath) ?? ""));
  if (memoTree && !attempt(diagnostics, () => checkFormat(memoTree) ?? true)) return { diagnostics, texts };
  diagnostics.push(...layoutProblems);

  for (const name of ["memo.yaml", "network.yaml", "signals.yaml"].filter((each) => !layout.top.has(each))) {
    const hint = "Restore it, or see an example by running g1memo init in an empty folder.";
    diagnostics.push(error("missing-file", startOfFile(`content/${name}`), "This file is missing.", hint));
  }
  const typedMemo = memoTree && memoShape.read(memoTree, diagnostics);
  if (typedMemo) diagnostics.push(...checkVersions(typedMemo));
  const logo = typedMemo && findLogo(typedMemo, files, diagnostics);
  if (logo) reader.image(logo);
  const network = readNetwork(layout, reader);
  const signalsTree = reader.yaml(layout.top.get("signals.yaml"));
  const typedSignals = signalsTree && signalsShape.read(signalsTree, diagnostics);
  const signals = typedSignals && toSignals(typedSignals, diagnostics);

  const damage = { receivers: new Set<string>(), trips: new Set<string>(), texts: false };
  const usual = signals && makeTripShapes(signals, network, damage.receivers);
  const trips = layout.trips.map((folder) => {
    const shapes =
      signals && network?.changes.some(({ key }) => key === "aka")
        ? makeTripShapes(signals, getNetworkAtTrip(network, folder.id), damage.receivers)
        : usual;
    const { trip, whole } = readTrip(folder, shapes, reader);
    if (!whole) damage.trips.add(trip.id);
    return trip;
  });
  const chapters = Object.fromEntries(CHAPTERS.map((name) => [name, reader.markdown(layout.top.get(`${name}.md`))]));
  damage.texts = reader.lostText;
  if (!network || !signals) return { diagnostics, texts };
  const memo = typedMemo?.versions.length ? typedMemo : makeBlankMemo();
  const sources = new Map([...files].filter(([path]) => reader.used.has(path)));
  diagnostics.push(...checkPortableNames(sources.keys(), memo));
  return {
    content: { memo, logo, network: addMoves(network, trips, diagnostics), signals, trips, chapters, sources, damage },
    diagnostics,
    texts,
  };
}
