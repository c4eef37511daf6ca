// Invents years of mixed events from a seed, and keeps a naive model of what they leave in force.
// The model works in whole tenths of a nanosecond, and imports nothing from the product.

const SYSTEMS = { GPS: ["P1", "P2"], Galileo: ["E1", "E5a"] };
export const CODES = Object.values(SYSTEMS).flat();
const SET_UP = ["REFDLY", "CABDLY"];
const LABORATORIES = {
  HOME: ["REF0", "REF1", "REF2"],
  LA: ["RA01", "RA02"],
  LB: ["RB01", "RB02"],
  LC: ["RC01"],
  LG: ["RG01"],
};
const VISITED = Object.values(LABORATORIES).slice(1).flat();

export const digits = (tenths) => (tenths / 10).toFixed(1);
const roundAway = (sum, count) => Math.sign(sum) * Math.floor((2 * Math.abs(sum) + count) / (2 * count));
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const expand = (words = []) => words.flatMap((word) => (word === "all" ? CODES : (SYSTEMS[word] ?? word)));

function estimate(estimator, changes) {
  const sorted = changes.toSorted((a, b) => a - b);
  const used =
    estimator === "mean"
      ? sorted
      : sorted.slice(Math.floor((sorted.length - 1) / 2), Math.floor(sorted.length / 2) + 1);
  return roundAway(
    used.reduce((sum, each) => sum + each, 0),
    used.length,
  );
}

export class History {
  /** By receiver: its kind, whether it is relative, and by key its value, Cal_Id and the re-base steps since. */
  inForce = {};
  /** Every row that was typed, with its final values. */
  typed = [];
  /** The files of trips/, in the order of the events. */
  events = [];
  /** What was in force on the last day of each trip's two years. */
  checkpoints = [];
  /** How often each kind of event came up. */
  seen = {};
  changes = [];
  /** Each value that left with no `ends`, and each that came over 20 ns from the last with no change to show for it. */
  lapses = [];
  farValues = [];
  /** By receiver and code, its last value, in force or not. By receiver, what it had when it was retired. */
  lastValues = {};
  retired = {};
  homes = Object.fromEntries(Object.entries(LABORATORIES).flatMap(([name, ids]) => ids.map((id) => [id, name])));
  names = Object.fromEntries(
    Object.values(LABORATORIES)
      .flat()
      .map((id) => [id, id]),
  );
  stepsSinceValue = {};
  stepsSinceTrip = {};
  reference = "REF0";

  constructor(seed) {
    this.state = seed * 2654435761;
    const trips = this.between(3, 5);
    for (let index = 0; index < trips; index++) {
      const year = 2030 + 2 * index;
      this.addTrip(`1-${year}`, year, index === 0);
      for (let count = this.between(0, 4), month = 1; month <= count; month++)
        this.addInterim(`1-${year}`, year + 1, month);
      this.checkpoints.push({ day: `${year + 1}-12-31`, inForce: structuredClone(this.inForce) });
    }
  }

  /** The generator mulberry32. */
  random() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  between(low, high) {
    return low + Math.floor(this.random() * (high - low + 1));
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  some(items, share = 0.5) {
    return items.filter(() => this.random() < share);
  }

  happens(event, share, ...conditions) {
    const does = this.random() < share && conditions.every(Boolean);
    this.seen[event] = (this.seen[event] ?? 0) + Number(does);
    return does;
  }

  codesOf(id) {
    return CODES.filter((code) => this.inForce[id]?.values[code]);
  }

  previous(id, code) {
    const past = this.inForce[id]?.values[code];
    return past && past.value + past.steps;
  }

  /** One of the ways to name some of these codes. `all` and a constellation may stand only for all that it has. */
  nameSome(codes, has = codes) {
    const whole = Object.keys(SYSTEMS).filter((system) => {
      const own = SYSTEMS[system].filter((code) => has.includes(code));
      return own.length > 0 && own.every((code) => codes.includes(code));
    });
    return [this.pick([...codes, ...whole, ...(has.every((code) => codes.includes(code)) ? ["all"] : [])])];
  }

  invent(keys) {
    return Object.fromEntries(keys.map((key) => [key, this.between(-400, 400)]));
  }

  /** What a row leaves in force. */
  apply(id, calId, { kind, relative, values, ends, keeps, step = {}, isMet }, isInterim) {
    const old = this.inForce[id];
    const isAlike = old?.kind === kind && old.relative === relative;
    const left = { ...old?.values };
    for (const code of expand(ends)) delete left[code];
    if (expand(ends).some((key) => CODES.includes(key)) && !CODES.some((code) => left[code]))
      for (const key of SET_UP) delete left[key];
    const stays = (key) => (isInterim ? isAlike : expand(keeps).includes(key));
    const kept = Object.fromEntries(Object.entries(left).filter(([key]) => stays(key)));
    for (const [code, size] of Object.entries(step)) kept[code].value += size;
    const given = mapValues(values, (value) => ({ value, calId, steps: 0, kind, relative }));
    this.inForce[id] = { kind, relative, values: { ...kept, ...given } };
    const name = this.names[id];
    for (const key of Object.keys(left)) if (!kept[key] && !given[key]) this.lapses.push({ name, calId, key });
    for (const code of CODES.filter((each) => given[each])) {
      const last = this.lastValues[`${id} ${code}`];
      const isLike = last?.kind === kind && !last.relative && !relative;
      const isReplaced = old?.values[code] && expand(ends).includes(code);
      if (isLike && !isReplaced && !isMet?.(code) && Math.abs(values[code] - last.value - last.steps) > 200)
        this.farValues.push({ name, words: `${code} is ${digits(values[code])} ns` });
      this.lastValues[`${id} ${code}`] = given[code];
    }
    const isEmpty = Object.keys(this.inForce[id].values).length === 0;
    if (!isEmpty) delete this.retired[id];
    else if (CODES.some((code) => old?.values[code])) this.retired[id] = old.values;
    for (const code of Object.keys(values)) this.stepsSinceValue[`${id} ${code}`] = 0;
  }

  /** A receiver's keys in a leg, with its changes in tenths. */
  measure(id, year, isFirst) {
    const old = this.inForce[id];
    const isOther = this.happens("another kind", 0.08, !id.startsWith("REF"));
    const kind = isOther ? this.pick(["INTDLY", "SYSDLY", "TOTDLY"]) : (old?.kind ?? "INTDLY");
    const relative = isOther ? this.random() < 0.4 : (old?.relative ?? false);
    const codes = id.startsWith("REF") ? CODES : this.pick([CODES, CODES, SYSTEMS.GPS, SYSTEMS.Galileo, ["P1", "E1"]]);
    const values = this.invent(codes);
    const late = this.happens("overlap", 0.01, !isFirst);
    this.hasOverlap ||= late;
    const keys = { date: `${year + (late ? 3 : 0)}-06-1${this.between(0, 9)}`, kind, relative };
    const isAlike = old?.kind === kind && old.relative === relative;
    let previous = (code) => this.previous(id, code);
    const twin = this.pick(VISITED);
    if (!isFirst && old && (!isAlike || this.happens("unrelated", 0.05))) {
      keys.unrelated = "Rebuilt.";
      previous = () => undefined;
    } else if (relative && !isFirst) {
      keys.previous = { entered: this.some(codes), why: "Entered." };
      previous = (code) =>
        keys.previous.entered.includes(code)
          ? (this.stepsSinceValue[`${id} ${code}`] ?? this.stepsSinceTrip[code] ?? 0)
          : this.previous(id, code);
    } else if (this.happens("return", 0.7, this.retired[id])) {
      const last = structuredClone(this.retired[id]);
      keys.previous = { from: this.names[id], why: "Back." };
      previous = (code) => last[code]?.value + last[code]?.steps;
    } else if (
      this.happens(
        "from",
        0.06,
        this.codesOf(twin).length && this.inForce[twin].kind === kind && !this.inForce[twin].relative,
      )
    ) {
      keys.previous = { from: this.names[twin], why: "Aligned." };
      previous = (code) => this.previous(twin, code);
    } else if (this.happens("outright", 0.06, !isFirst)) {
      const outright = this.invent([codes[0]]);
      keys.previous = { ...mapValues(outright, digits), why: "Reported." };
      previous = (code) => outright[code] ?? this.previous(id, code);
    } else if (this.happens("step", 0.06, this.codesOf(id).includes("P1"))) {
      keys.previous = { step: { P1: "1.3" }, why: "Firmware." };
      previous = (code) => this.previous(id, code) + (code === "P1" ? 13 : 0);
    }
    let excluded = [];
    if (this.happens("exclude", 0.08)) [keys.exclude, excluded] = ["Moved.", CODES];
    else if (this.happens("exclude by code", 0.15)) {
      const word = this.pick([codes[0], codes.includes("E1") ? "Galileo" : "GPS"]);
      [keys.exclude, excluded] = [{ [word]: "Noisy." }, expand([word])];
    }
    const changes = mapValues(values, (value, code) => value - previous(code));
    const counted = Object.entries(changes).filter(
      ([code, change]) => !Number.isNaN(change) && !excluded.includes(code),
    );
    const setUp = this.invent(this.some(SET_UP, 0.8));
    const isMet = (code) => keys.unrelated || !Number.isNaN(changes[code]);
    const isGroup2 = this.homes[id] === "LG";
    return { id, kind, relative, values, setUp, keys, isMet, changes: isGroup2 ? {} : Object.fromEntries(counted) };
  }

  /** Gives the row that holds `ends` or `keeps`, at times. */
  addContinuity(row) {
    const has = this.codesOf(row.id);
    const missing = has.filter((code) => !(code in row.values));
    const old = this.inForce[row.id];
    if (this.happens("keeps", 0.5, missing.length && old.kind === row.kind && old.relative === row.relative))
      row.keys.keeps = this.random() < 0.3 ? ["all"] : this.nameSome(missing, has);
    const free = has.filter((code) => !(expand(row.keys.keeps).includes(code) && missing.includes(code)));
    if (this.happens("ends in a leg", 0.2, free.length)) row.keys.ends = this.nameSome(free, has);
  }

  changeNetwork(trip) {
    if (this.happens("name passes", 0.25, !this.changes.some(({ aka }) => aka))) {
      const [giver, newName] = this.pick([
        ["RA01", "ALT1"],
        ["RB01", "former RB01"],
      ]);
      this.changes.push({ from: trip, receiver: "RA02", aka: [giver] });
      this.names[giver] = newName;
      this.takenName = giver;
    }
    if (this.happens("move", 0.15, this.homes.RB02 !== "LC")) {
      this.changes.push({ from: trip, receiver: "RB02", laboratory: "LC" });
      this.homes.RB02 = "LC";
    }
    if (this.happens(this.hasLeft ? "laboratory returns" : "laboratory leaves", this.hasLeft ? 0.5 : 0.2)) {
      this.hasLeft = !this.hasLeft;
      this.changes.push({ from: trip, laboratory: "LC", group: this.hasLeft ? "none" : 1 });
    }
  }

  typedName(id) {
    return id === "RA02" && this.takenName && this.random() < 0.5 ? this.takenName : this.names[id];
  }

  addTrip(trip, year, isFirst) {
    if (!isFirst) this.changeNetwork(trip);
    const legs = [];
    for (let phase = 1, count = isFirst ? 1 : this.between(1, 3); phase <= count; phase++) {
      const successor = legs[0]?.rows.find(
        ({ id }) => id.startsWith("REF") && !this.inForce[id] && id !== this.reference,
      );
      if (this.happens("successor", 0.7, successor)) this.reference = successor.id;
      const spare =
        phase === 1
          ? this.some(
              LABORATORIES.HOME.slice(1).filter((id) => id !== this.reference),
              0.2,
            )
          : [];
      const present = VISITED.filter((id) => !this.hasLeft || this.homes[id] !== "LC");
      const ids = isFirst ? ["REF0", ...this.some(VISITED, 0.8)] : [...spare, ...this.some(present, 0.45)];
      const rows = (ids.length > 0 ? ids : ["RA01"]).map((id) => this.measure(id, year, isFirst));
      legs.push({ leg: `L${phase}`, phase, rows, reference: isFirst ? undefined : this.reference });
    }
    const chosen = {};
    for (const leg of legs) {
      const { reference, rows } = leg;
      const estimator = isFirst ? undefined : this.pick([undefined, "mean", "mean", "median"]);
      const basis = this.happens("joint", 0.3, estimator && legs.length > 1) ? legs : [leg];
      const fixed = this.happens("fixed", 0.15, estimator && rows.some(({ values }) => "P1" in values))
        ? { P1: 2 }
        : {};
      const members = {};
      for (const each of basis) {
        const own = Object.fromEntries(this.codesOf(each.reference).map((code) => [code, 0]));
        for (const row of [{ id: each.reference, changes: own, isReference: true }, ...each.rows])
          if (Object.keys(row.changes).length > 0) members[row.id] ??= row;
      }
      const correction = (code) => {
        const having = Object.values(members).filter(({ changes }) => code in changes);
        const isEstimated = estimator && having.some(({ isReference }) => !isReference);
        return (
          fixed[code] ??
          (isEstimated
            ? estimate(
                estimator,
                having.map(({ changes }) => changes[code]),
              )
            : 0)
        );
      };
      leg.referenceKeys = {};
      const setUp = this.happens("set-up of the reference", 0.3, reference) ? this.invent([this.pick(SET_UP)]) : {};
      if (Object.keys(setUp).length > 0) this.typed.push({ id: reference, calId: trip, leg: leg.leg, values: setUp });
      Object.assign(leg.referenceKeys, mapValues(setUp, digits));
      if (reference && !chosen[reference]) {
        const lacking = SET_UP.filter((key) => this.inForce[reference]?.values[key] && !(key in setUp));
        const keys = this.happens("reference's set-up is kept or ended", 0.5, lacking.length)
          ? { [this.pick(["keeps", "ends"])]: lacking }
          : {};
        Object.assign(leg.referenceKeys, keys);
        const values = Object.fromEntries(
          this.codesOf(reference).map((code) => [code, this.previous(reference, code) - correction(code)]),
        );
        chosen[reference] = {
          id: reference,
          kind: "INTDLY",
          relative: false,
          finals: { ...values, ...setUp },
          keys,
          isMet: () => true,
        };
      }
      for (const row of rows) {
        row.finals = { ...mapValues(row.values, (value, code) => value - correction(code)), ...row.setUp };
        const isSecond = this.happens("second visit", 1, chosen[row.id]);
        if (this.happens("adopt", 0.4, isSecond && !chosen[row.id].keys.adopt)) row.keys.adopt = true;
        if (!isSecond || row.keys.adopt) chosen[row.id] = row;
        this.typed.push({ id: row.id, calId: trip, leg: leg.leg, values: row.finals });
      }
      leg.adjust = estimator ? { estimator, legs: basis.map((each) => each.leg) } : "none";
      if ("P1" in fixed) Object.assign(leg.adjust, { fixed: { P1: "0.2" }, why: "Held." });
    }
    for (const row of Object.values(chosen)) if (row.values && !row.id.startsWith("REF")) this.addContinuity(row);
    const files = legs.map(({ leg, phase, reference, referenceKeys, adjust, rows }) => {
      const entries = rows.map((row) => [
        this.typedName(row.id),
        { ...mapValues({ ...row.values, ...row.setUp }, digits), ...row.keys },
      ]);
      if (Object.keys(referenceKeys).length > 0) entries.push([reference, referenceKeys]);
      return { leg, phase, ...(reference && { reference, adjust }), receivers: Object.fromEntries(entries) };
    });
    const target = this.pick(VISITED);
    if (this.happens("transfer", 0.2, !isFirst && !chosen[target]))
      files.push(this.transfer(trip, year, target, chosen));
    for (const { id, kind, relative, finals, keys, isMet } of Object.values(chosen))
      this.apply(id, trip, { kind, relative, values: finals, isMet, ...keys }, false);
    this.stepsSinceTrip = {};
    this.events.push({ trip, files });
  }

  /** Carries the reference's E1 to a receiver that no leg measured. */
  transfer(trip, year, id, chosen) {
    const gap = this.between(-90, 90);
    const values = { E1: chosen[this.reference].finals.E1 - gap };
    const row = { id, kind: "INTDLY", relative: false, values, finals: values, keys: { date: `${year}-07-01` } };
    this.addContinuity(row);
    chosen[id] = row;
    this.typed.push({ id, calId: trip, values });
    const periods = [{ from: 62000, to: 62005, E1: digits(gap) }];
    return {
      transfer: "Link",
      between: [this.reference, this.names[id]],
      estimator: "mean",
      periods,
      absolute: { [this.names[id]]: row.keys },
    };
  }

  addInterim(trip, year, month) {
    const calId = `9${month}-${year}`;
    const file = { interim: calId, date: `${year}-0${month}-20`, why: "Something happened.", receivers: {} };
    if (this.happens("withdrawn", 0.2)) file.withdrawn = "A slip in the report.";
    if (this.happens("re-base", 0.2)) file.rebase = true;
    const ids = file.rebase ? [this.reference] : [...new Set([this.pick(VISITED), ...this.some(VISITED, 0.15)])];
    for (const id of ids) {
      const old = this.inForce[id];
      const keys = {};
      if (this.happens("ends in an interim", 0.4, !file.rebase && this.codesOf(id).length))
        keys.ends = this.nameSome(this.codesOf(id));
      const others = Object.keys(LABORATORIES).filter((name) => name !== "HOME" && name !== this.homes[id]);
      // RA01 stays, so that every leg has a receiver to measure.
      if (this.happens("move in an interim", 0.2, !file.rebase && id !== "RA01")) keys.laboratory = this.pick(others);
      const steppable = this.codesOf(id).filter((code) => !expand(keys.ends).includes(code));
      const step = this.happens("step in an interim", 0.3, !file.rebase && steppable.length)
        ? { [this.pick(steppable)]: this.between(-50, 50) }
        : undefined;
      const isEvent = keys.ends || keys.laboratory || step;
      const needed = file.rebase ? [this.pick(CODES)] : isEvent ? [] : [this.pick([...CODES, ...SET_UP])];
      const more = file.rebase || this.random() < 0.5 ? [] : this.some([...CODES, ...SET_UP]);
      const values = this.invent([...needed, ...more].filter((key) => !(key in (step ?? {}))));
      const hasCodes = CODES.some((code) => code in values);
      const nature = this.happens("another kind in an interim", 0.2, hasCodes && !file.rebase && !step)
        ? { kind: this.pick(["INTDLY", "SYSDLY", "TOTDLY"]), relative: this.random() < 0.3 }
        : { kind: old?.kind ?? "INTDLY", relative: old?.relative ?? false };
      if (this.happens("absolute", 0.15, hasCodes && !nature.relative && !file.rebase)) keys.absolute = true;
      const isUnsaid = !hasCodes || (nature.kind === "INTDLY" && !nature.relative && this.random() < 0.5);
      file.receivers[this.typedName(id)] = {
        ...mapValues(values, digits),
        ...keys,
        ...(step && { step: mapValues(step, digits) }),
        ...(!isUnsaid && nature),
      };
      this.typed.push({ id, calId, values, step, laboratory: keys.laboratory });
      if (file.withdrawn) continue;
      if (file.rebase)
        for (const [code, value] of Object.entries(values)) this.rebase(code, value - this.previous(id, code));
      this.homes[id] = keys.laboratory ?? this.homes[id];
      this.apply(id, calId, { ...nature, values, ...keys, step, isMet: () => file.rebase }, true);
    }
    this.events.push({ trip, files: [file] });
  }

  rebase(code, step) {
    for (const [key, last] of Object.entries(this.lastValues)) if (key.endsWith(` ${code}`)) last.steps += step;
    for (const key of Object.keys(this.stepsSinceValue))
      if (key.endsWith(` ${code}`)) this.stepsSinceValue[key] += step;
    this.stepsSinceTrip[code] = (this.stepsSinceTrip[code] ?? 0) + step;
  }

  /** The content after the first `count` events. JSON is YAML too. `order` may put any list in another order. */
  files(count = this.events.length, order = (items) => items) {
    const laboratories = mapValues(LABORATORIES, (receivers, name) =>
      name === "HOME" ? { receivers } : { region: "NORTH", group: name === "LG" ? 2 : 1, receivers },
    );
    const reordered = (file) =>
      file.receivers ? { ...file, receivers: Object.fromEntries(order(Object.entries(file.receivers))) } : file;
    const data = order(this.events.slice(0, count).flatMap(({ trip, files }) => files.map((file) => ({ trip, file }))));
    const changes = this.changes.filter(({ from }) => this.events.slice(0, count).some(({ trip }) => trip === from));
    const all = {
      "memo.yaml": {
        format: 1,
        id: "sample",
        title: "Invented history",
        versions: [{ version: "V1", summary: "First." }],
      },
      "signals.yaml": {
        GPS: { codes: { P1: "1575.42", P2: "1227.60" }, combinations: { P3: ["P1", "P2"] } },
        Galileo: { codes: { E1: "1575.42", E5a: "1176.45" } },
      },
      "network.yaml": { laboratories, aka: { RA01: ["ALT1"] }, changes },
      ...Object.fromEntries(data.map(({ trip, file }, index) => [`trips/${trip}/file${index}.yaml`, reordered(file)])),
    };
    return new Map([
      ["content/introduction.md", Buffer.from("{{table in-force}}\n")],
      ...Object.entries(all).map(([path, value]) => [`content/${path}`, Buffer.from(JSON.stringify(value, null, 1))]),
    ]);
  }
}
