import type { BatchResult } from "./batch-result.ts";
import { causesIn, countMembers, NO_REASON } from "./problem.ts";

/** The failures that have the same title, field and reason, but for the addresses and ids in it. */
export interface FailureGroup {
  title: string;
  /** Empty where the error names none. A failure that names several is in the group of each. */
  field: string;
  count: number;
  /** The reason, as the first failure gives it. */
  detail: string;
  /** The first few ids, as a sample. */
  operationIds: string[];
}

export interface BatchSummary {
  total: number;
  failed: number;
  /** How many results have each HTTP status. */
  statuses: Record<number, number>;
  /** The largest group is first. */
  failures: FailureGroup[];
  /** How many results have a successful status, and yet refused members. They are not among the `failed`. */
  partlyFailed: number;
  refusedMembers: number;
  /** Their counts are of members. The largest group is first. */
  refusals: FailureGroup[];
}

type GroupLabel = Pick<FailureGroup, "title" | "field" | "detail">;

export const MAX_SAMPLE_IDS = 3;
/** Keeps memory flat even if every title is different. */
const MAX_GROUPS = 1000;
const OVERFLOW_GROUP: GroupLabel = { title: "(others)", field: "", detail: "" };

const ADDRESS_OR_ID = /@|\b(\d+|[\da-f]{8,})\b/i;

/** What the failures of one group have in common. */
function groupKey(kind: string, field: string, reason: string): string {
  const blanked = reason.replace(/\S+/g, (word) => (ADDRESS_OR_ID.test(word) ? "*" : word));
  return `${kind}\0${field}\0${blanked}`;
}

function addSampleId({ operationIds }: FailureGroup, id: string): void {
  if (operationIds.length < MAX_SAMPLE_IDS && !operationIds.includes(id)) operationIds.push(id);
}

class FailureGroups {
  readonly #groups = new Map<string, FailureGroup>();

  add(key: string, label: GroupLabel, count: number, id: string | null): void {
    const group = this.#groupFor(key, label);
    group.count += count;
    if (id !== null) addSampleId(group, id);
  }

  largestFirst(): FailureGroup[] {
    return [...this.#groups.values()].sort((one, other) => other.count - one.count);
  }

  #groupFor(key: string, label: GroupLabel): FailureGroup {
    const { title, field, detail } = label;
    const existing = this.#groups.get(key);
    if (existing) return existing;
    if (this.#groups.size >= MAX_GROUPS && label !== OVERFLOW_GROUP) return this.#groupFor("", OVERFLOW_GROUP);

    const group: FailureGroup = { title, field, count: 0, detail, operationIds: [] };
    this.#groups.set(key, group);
    return group;
  }
}

/** Counts results as they go by. */
export class Summariser {
  #total = 0;
  #failed = 0;
  #partlyFailed = 0;
  #refusedMembers = 0;
  readonly #statuses: Record<number, number> = {};
  readonly #failures = new FailureGroups();
  readonly #refusals = new FailureGroups();

  add(results: BatchResult[]): void {
    for (const result of results) {
      this.#total++;
      this.#statuses[result.statusCode] = (this.#statuses[result.statusCode] ?? 0) + 1;
      if (result.failed) this.#addFailure(result);
      else this.#addRefusals(result);
    }
  }

  summary(): BatchSummary {
    return {
      total: this.#total,
      failed: this.#failed,
      statuses: this.#statuses,
      failures: this.#failures.largestFirst(),
      partlyFailed: this.#partlyFailed,
      refusedMembers: this.#refusedMembers,
      refusals: this.#refusals.largestFirst(),
    };
  }

  #addFailure(result: BatchResult): void {
    this.#failed++;
    const title = result.problem().title || `HTTP ${result.statusCode}`;
    const labels = new Map<string, GroupLabel>();
    for (const { field, reason } of causesIn(result.response)) {
      labels.set(groupKey(title, field, reason), { title, field, detail: reason });
    }
    for (const [key, label] of labels) this.#failures.add(key, label, 1, result.operationId);
  }

  #addRefusals(result: BatchResult): void {
    const refusals = result.refusals();
    if (refusals.length === 0) return;
    this.#partlyFailed++;
    this.#refusedMembers += countMembers(refusals);
    for (const { code, reason, field, count, addresses } of refusals) {
      // A reason often names the address, so it makes a poor title if there is a code.
      const title = code || reason || NO_REASON;
      const detail = code === "" ? "" : reason;
      // What was refused as an address may not look like one.
      const words = reason.split(" ").map((word) => (addresses.includes(word) ? "@" : word));
      this.#refusals.add(groupKey(code, field, words.join(" ")), { title, field, detail }, count, result.operationId);
    }
  }
}
