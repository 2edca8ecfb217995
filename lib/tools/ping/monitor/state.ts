// What one run leaves for the next, in a hidden file beside the log, where `LOG*` and logrotate do not see it.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { joinPath, osPath } from "../../../fs/names.ts";
import { replaceFile } from "../../../fs/replace-file.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { errorCode, reasonFor, ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import type { AlertState } from "../alerts/alerts.ts";
import type { StateChange } from "../health/change.ts";
import type { AlertGroup } from "../alerts/groups.ts";
import type { TargetHealth } from "../health/health.ts";
import type { Quality } from "../health/quality.ts";

export interface MonitorState extends AlertState {
  version: 1;
  /** The next `{n}`. A run reserves its numbers ahead, so none is used twice after a kill. */
  counter: number;
  /** When the next round is due, in epoch milliseconds. */
  nextRound: number;
  targets: Record<string, TargetHealth>;
  /** The keys of the problems that have been reported already, so that cron does not mail them every minute. */
  troubles: string[];
  /** The hops that `--locate` found. It is kept as it is, so its reader must check it. */
  path?: unknown;
}

const MAX_STATE_BYTES = 16 * 1024 * 1024;
const BLOCK_BYTES = 4096;
const SPARE_BYTES = BLOCK_BYTES / 2;

export function newState(): MonitorState {
  // With no prototype, a host may be called "constructor".
  const targets = Object.create(null) as MonitorState["targets"];
  return { version: 1, counter: 0, nextRound: 0, targets, undelivered: [], troubles: [] };
}

export function statePathFor(log: string): string {
  return joinPath(dirname(log), `.${basename(log)}.state`);
}

function isQuality(quality: Quality | null): boolean {
  return typeof quality?.judged === "number" && Array.isArray(quality.bad) && Array.isArray(quality.streak);
}

function isHealth(health: TargetHealth | null): boolean {
  if (health?.quality !== undefined && !isQuality(health.quality)) return false;
  if (health?.recent !== undefined && !Array.isArray(health.recent)) return false;
  return typeof health?.state === "string" && typeof health.since === "number" && health.totals instanceof Object;
}

function isChange(change: StateChange | null): boolean {
  return typeof change?.target === "string" && Number.isFinite(change.time) && Number.isFinite(change.since);
}

function isAlertGroup(group: AlertGroup | null): boolean {
  return Array.isArray(group?.changes) && group.changes.length > 0 && group.changes.every(isChange);
}

function isState(value: Partial<MonitorState> | null): value is MonitorState {
  return (
    value?.version === 1 &&
    Number.isSafeInteger(value.counter) &&
    typeof value.nextRound === "number" &&
    Array.isArray(value.undelivered) &&
    value.undelivered.every(isChange) &&
    (value.groups === undefined || (Array.isArray(value.groups) && value.groups.every(isAlertGroup))) &&
    Array.isArray(value.troubles) &&
    value.targets instanceof Object &&
    Object.values(value.targets).every(isHealth)
  );
}

function unreadableState(path: string, reason: string, cause?: unknown): ToolError {
  return new ToolError(`cannot read ${quote(path)}, so starting afresh: ${reason}`, { path, cause });
}

function readJson(path: string): Partial<MonitorState> | null {
  try {
    return JSON.parse(readFileSync(osPath(path), "utf8")) as Partial<MonitorState> | null;
  } catch (cause) {
    throw unreadableState(path, reasonFor(cause), cause);
  }
}

/** A new state if the file is missing or empty. Throws a `ToolError` if it is damaged. */
export function loadState(path: string): MonitorState {
  const size = statIfPossible(path)?.size ?? 0;
  if (size === 0) return newState();
  const saved = size <= MAX_STATE_BYTES ? readJson(path) : null;
  if (!isState(saved)) throw unreadableState(path, "it is not in a form that this version knows");
  const targets = Object.assign(newState().targets, saved.targets);
  return { ...saved, targets };
}

function padWithSpaces(json: Buffer, size: number): Buffer {
  const padded = Buffer.alloc(size, " ");
  json.copy(padded);
  return padded;
}

function isDiskFull(error: unknown): boolean {
  const code = errorCode((error as Error).cause);
  return code === "ENOSPC" || code === "EDQUOT";
}

export function saveState(path: string, state: MonitorState): void {
  const json = Buffer.from(JSON.stringify(state));
  const blocks = Math.ceil((json.length + SPARE_BYTES) / BLOCK_BYTES);
  try {
    replaceFile(path, padWithSpaces(json, blocks * BLOCK_BYTES));
  } catch (error) {
    // A full disk has no room for a new file, but the old one was padded to leave room in it. Without this, each
    // run would forget what the last had announced.
    const oldSize = statIfPossible(path)?.size ?? 0;
    if (!isDiskFull(error) || oldSize < json.length) throw error;
    writeFileSync(osPath(path), padWithSpaces(json, oldSize), { flag: "r+" });
  }
}
