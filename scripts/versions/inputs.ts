import { getExtension, isImage } from "../content/file-types.ts";
import type { Content } from "../content/model.ts";
import type { Place } from "../diagnostics/diagnostic.ts";
import { periodName } from "../metrology/transfer.ts";
import { sha256 } from "../system/files.ts";

/** One typed value, identified by what it is about, not by where it stands. */
export interface Input {
  trip?: string;
  /** The leg, transfer or interim file. */
  study?: string;
  receiver?: string;
  key: string;
  value: string;
  file: string;
  line: number;
}

type Owner = Pick<Input, "trip" | "study" | "receiver">;

interface ParsedRecord {
  place: Place;
  places: Record<string, Place | undefined>;
  values: Map<string, { digits: string; place: Place }>;
}

const BOOKKEEPING = ["place", "places", "values"];

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  if ("typedName" in value && "name" in value && "value" in value) return `${value.name}: ${value.value}`;
  if ("link" in value) return "title" in value && value.title ? `${value.link} (${value.title})` : String(value.link);
  return "digits" in value ? String(value.digits) : "text" in value ? String(value.text) : "";
}

/** Returns an input for each value in a record, at any depth, except under the keys in `skip`. */
function flatten(record: ParsedRecord, owner: Owner, prefix = "", skip: string[] = []): Input[] {
  const input = (key: string, value: unknown, { file, line }: Place): Input => ({
    ...owner,
    key: prefix + key,
    value: formatValue(value),
    file,
    line,
  });
  const fields = Object.entries(record).filter(
    ([key, value]) => value !== undefined && ![...BOOKKEEPING, ...skip].includes(key),
  );
  return [
    ...[...record.values].map(([code, number]) => input(code, number, number.place)),
    ...fields.flatMap(([key, value]) =>
      typeof value === "object" && "places" in value
        ? flatten(value, owner, `${prefix}${key}.`)
        : [input(key, value, record.places[key] ?? record.place)],
    ),
  ];
}

function makeInput(owner: Owner, key: string, value: string | number | undefined, { file, line }: Place): Input[] {
  return value === undefined ? [] : [{ ...owner, key, value: String(value), file, line }];
}

export function listInputs({ memo, network, signals, trips, sources }: Content): Input[] {
  const images = [...sources].filter(([path]) => isImage(path));
  return [
    // The publishing target is left out, since it is no part of the document.
    ...flatten(memo, {}, "", ["versions", "publish"]),
    ...memo.versions.flatMap((entry) => [
      ...flatten(entry, {}, `${entry.version} `, ["version", "corrects"]),
      ...(entry.corrects ?? []).flatMap(({ trip, receiver, leg, laboratory, reason, place }) => {
        const key = [entry.version, "corrects", trip, receiver ?? leg ?? laboratory].filter(Boolean).join(" ");
        return makeInput({}, key, reason, place);
      }),
    ]),
    ...signals.codes.flatMap(({ name, frequency }) =>
      makeInput({}, `frequency of ${name}`, frequency.digits, frequency.place),
    ),
    ...signals.combinations.flatMap(({ name, of, place }) =>
      makeInput({}, `combination ${name}`, `${of[0].name}, ${of[1].name}`, place),
    ),
    ...signals.holds.flatMap(({ constellation, why, place }) => makeInput({}, `hold of ${constellation}`, why, place)),
    ...network.laboratories.flatMap(({ name, region, group, place }) => [
      ...makeInput({}, `region of ${name}`, region, place),
      ...makeInput({}, `group of ${name}`, group, place),
    ]),
    ...network.receivers.flatMap(({ name, laboratory, place }) =>
      makeInput({ receiver: name }, "laboratory", laboratory.name, place),
    ),
    ...network.changes
      .filter(({ interim }) => !interim)
      .flatMap(({ from, subject, key, value, place }) =>
        key === "laboratory" || key === "aka"
          ? makeInput({ receiver: subject }, `${key === "aka" ? `name ${value}` : key} from ${from}`, value, place)
          : makeInput({}, `${key} of ${subject} from ${from}`, value, place),
      ),
    ...trips.flatMap(({ id: trip, legs, transfers, interims }) => [
      ...interims.flatMap((interim) => [
        ...flatten(interim, { trip, study: interim.interim }, "", ["receivers"]),
        ...interim.receivers.flatMap(({ name, value }) =>
          flatten(value, { trip, study: interim.interim, receiver: name }),
        ),
      ]),
      ...legs.flatMap((leg) => [
        ...flatten(leg, { trip, study: leg.leg }, "", ["receivers"]),
        ...leg.receivers.flatMap(({ name, value }) => flatten(value, { trip, study: leg.leg, receiver: name })),
      ]),
      ...transfers.flatMap((transfer) => {
        const owner = { trip, study: transfer.transfer };
        return [
          ...flatten(transfer, owner, "", ["periods", "absolute"]),
          ...transfer.periods.flatMap((period) => flatten(period, owner, `${periodName(period)} `, ["from", "to"])),
          ...(transfer.absolute ?? []).flatMap(({ name, value }) => flatten(value, { ...owner, receiver: name })),
        ];
      }),
    ]),
    ...images.map(([file, bytes]) => {
      // Git may change the line ends of an SVG file.
      const stable = getExtension(file) === "svg" ? Buffer.from(bytes).toString().replace(/\r\n/g, "\n") : bytes;
      return { key: `image ${file}`, value: sha256(stable).slice(0, 12), file, line: 1 };
    }),
  ];
}
