import { formatNumber } from "../../text/units.ts";

/** The state of a batch, as the API gives it. */
export interface Batch {
  /** What the API knows the batch by. */
  id: string;
  /** `pending`, `preprocessing`, `started`, `finalizing` or `finished`. */
  status: string;
  /** How many operations the batch has. It is 0 while the batch is pending. */
  total_operations: number;
  /** How many have run, including those that failed. */
  finished_operations: number;
  /** How many have failed. */
  errored_operations: number;
  /** When the batch was submitted, in ISO 8601. */
  submitted_at: string;
  /** When it finished, in ISO 8601. Empty until then. */
  completed_at: string;
  /** A signed URL for the archive of results. Anyone who has it can read them. */
  response_body_url: string;
}

/** A count that the API left out is shown as 0. */
function countText(count: number): string {
  return formatNumber(Number(count) || 0);
}

/** `started, with 10 of 200 operations done and 1 failed`. */
export function describeBatch(batch: Batch): string {
  const done = countText(batch.finished_operations);
  const total = countText(batch.total_operations);
  const failed = countText(batch.errored_operations);
  return `${batch.status}, with ${done} of ${total} operations done and ${failed} failed`;
}
