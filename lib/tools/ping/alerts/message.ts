// An alert in words.
import { printable } from "../../../text/quote.ts";
import { formatOffset, formatTime } from "../../../text/time.ts";
import { formatCount, formatNumber } from "../../../text/units.ts";
import { truncateEnd } from "../../../text/width.ts";
import { isDownOrDegraded, type StateChange } from "../health/change.ts";

/** What a hook or the webhook is told. It is saved in the state file, so its keys must stay. */
export interface Alert extends StateChange {
  /** With `--group-alerts`, all the changes. The other keys are then those of the one that began first. */
  changes?: StateChange[];
  /** For a group that ends: how many other targets are still down, or still degraded. */
  remaining?: number;
  /** Set by `--test-alert`. */
  test?: true;
}

/** Leaves room for the rest of a line in the shortest message that a service takes. */
const MAX_NAME_COLUMNS = 200;
const MAX_NAME_LENGTH = 2 * MAX_NAME_COLUMNS;

const STATE_WORDS = { down: "down", up: "up again", degraded: "degraded", recovered: "no longer degraded" };

/** `Office (192.0.2.1)`, or the target alone if it has no label. */
export function displayName({ target, label }: { target: string; label?: string }): string {
  return label === undefined ? target : `${printable(label)} (${target})`;
}

/** `is down (timeout)`, or `is up again after 2m (timeout)`. As in a report, only monitored time counts as down. */
export function newsOf(change: StateChange, format: (seconds: number) => string): string {
  const { state, cause, family, seconds, unwatched = 0 } = change;
  const over = family === undefined ? "" : ` over IPv${family}`;
  const after = isDownOrDegraded(change) ? "" : ` after ${format(Math.max(0, seconds - unwatched))}`;
  return `is ${STATE_WORDS[state]}${over}${after} (${cause})`;
}

/** What ends the sentence: why it is down, and the time that was not monitored. */
export function detailsOf({ state, reason, unwatched }: StateChange, format: (seconds: number) => string): string {
  const why =
    state === "down" && reason !== undefined ? `; reason: ${printable(reason.slice(0, MAX_NAME_COLUMNS))}` : "";
  return unwatched === undefined ? why : `${why}; ${format(unwatched)} in between were not monitored`;
}

function inSeconds(seconds: number): string {
  return `${seconds} s`;
}

/** A post may arrive long after its change, and be read in another time zone. */
function timeWithZone(epoch: number): string {
  return `${formatTime(epoch)} UTC${formatOffset(epoch)}`;
}

function whenText(change: StateChange): string {
  return isDownOrDegraded(change) ? `since ${timeWithZone(change.since)}` : `at ${timeWithZone(change.time)}`;
}

function changeText(change: StateChange): string {
  // Combining marks take no columns, so the length is limited too.
  const name = truncateEnd(displayName(change).slice(0, MAX_NAME_LENGTH), MAX_NAME_COLUMNS);
  return `${name} ${newsOf(change, inSeconds)}`;
}

function remainingText({ state, remaining = 0 }: Alert): string {
  if (remaining === 0) return "";
  const others = formatCount(remaining, "other is", "others are");
  return `; ${others} still ${state === "up" ? "down" : "degraded"}`;
}

/** One line that says it all, and then, for a group, a line for each target. */
export function alertLines(alert: Alert): string[] {
  if (alert.test) return [`This is a test alert from ping-monitor, sent at ${timeWithZone(alert.time)}`];
  const { changes = [], state } = alert;
  const when = whenText(alert);
  const remaining = remainingText(alert);
  if (changes.length <= 1) return [`${changeText(alert)} ${when}${detailsOf(alert, inSeconds)}${remaining}`];
  const lines = changes.map((change) => changeText(change) + detailsOf(change, inSeconds));
  return [`${formatNumber(changes.length)} targets are ${STATE_WORDS[state]} ${when}${remaining}`, ...lines];
}

/** As many of the lines as fit in `maxBytes`, and always the first. The rest are counted. */
export function fitLines(lines: string[], maxBytes: number): string[] {
  if (Buffer.byteLength(lines.join("\n")) <= maxBytes) return lines;
  let bytesLeft = maxBytes - `and ${formatNumber(lines.length)} more`.length;
  const kept: string[] = [];
  for (const line of lines) {
    bytesLeft -= Buffer.byteLength(`${line}\n`);
    if (bytesLeft < 0 && kept.length > 0) break;
    kept.push(line);
  }
  if (kept.length === lines.length) return kept;
  return [...kept, `and ${formatNumber(lines.length - kept.length)} more`];
}
