// Linux's /proc.
import { readdirSync } from "node:fs";

/** Positions in /proc/PID/stat, counted from the first field after the name. */
const STAT_FIELDS = { state: 0, parent: 1, group: 2, session: 3, started: 19 };

interface StatFields {
  name: string;
  parent: number;
  group: number;
  session: number;
  started: string;
  ended: boolean;
}

export function listPids(): number[] {
  const names = readdirSync("/proc").filter((name) => /^\d+$/.test(name));
  return names.map(Number);
}

/** The name is in brackets, and may itself hold brackets, spaces and newlines. */
export function statFields(stat: string): StatFields {
  const nameEnd = stat.lastIndexOf(")");
  const fields = stat.slice(nameEnd + ") ".length).split(" ");
  const state = fields[STAT_FIELDS.state];
  return {
    name: stat.slice(stat.indexOf("(") + 1, nameEnd),
    parent: Number(fields[STAT_FIELDS.parent]),
    group: Number(fields[STAT_FIELDS.group]),
    session: Number(fields[STAT_FIELDS.session]),
    started: fields[STAT_FIELDS.started] ?? "",
    // A zombie, or dead.
    ended: state === "Z" || state === "X",
  };
}
