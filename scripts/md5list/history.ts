import { quote, RowPrinter, statIfPossible, usageError, type Context } from "../../lib/script/mod.ts";
import { formatLine } from "../../lib/tools/checksum/lists/formats.ts";
import { partBelow, Places } from "../../lib/tools/checksum/lists/places.ts";
import { History, type HistoryEntry } from "../../lib/tools/checksum/updating/history.ts";
import type { Md5listArgs } from "./flags.ts";

function asRow({ date, event, algorithm, digest, record, name }: HistoryEntry): Record<string, unknown> {
  const modified = record ? new Date(record.mtime / 1000) : null;
  return { date, event, name, algorithm, digest, size: record?.size ?? null, modified };
}

/** With `--format`, the entries come as lines of a list, so that they can be put back. */
export async function showHistory(list: string, args: Md5listArgs, { write, info, signal }: Context): Promise<void> {
  const { operands: names, format, json, directory } = args;
  const history = new History(list);
  if (!history.exists && !statIfPossible(list)) throw usageError(`there is no list ${quote(list)}`);
  const places = new Places(directory);
  const wanted = names.flatMap((name) => [places.ofFile(name), places.ofDirectory(name)]);
  const isWanted = ({ name }: HistoryEntry): boolean =>
    names.length === 0 || wanted.some((place) => partBelow(places.ofFile(name), place) !== undefined);

  const printer = new RowPrinter<Record<string, unknown>>(
    json ? { format: "json" } : { columns: ["date", "event", "digest", "name"], width: Infinity },
  );
  const printsLines = format !== undefined && !json;
  let count = 0;
  for await (const batch of history.read(signal)) {
    const entries = batch.filter(isWanted);
    count += entries.length;
    if (printsLines) await write(entries.map((entry) => `${formatLine(entry, format)}\n`).join(""));
    else await printer.add(entries.map(asRow));
  }
  if (json || (count > 0 && !printsLines)) await printer.end();
  if (count === 0) info(`No update has taken ${names.length > 0 ? "such a" : "a"} line out of ${quote(list)}`);
}
