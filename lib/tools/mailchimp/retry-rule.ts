// Decides which operations may be sent again. Results come in any order, and only an id ties them to the request, so
// the operations that share an id, or have none, are judged together.
import { hasErrors, type BatchResult } from "./batch-result.ts";
import type { Operation } from "./request.ts";

/** Why a failure is not in the retry file. */
export type LeftOutReason = "partly done" | "perhaps done" | "unmatched";

/** What is known about one id that has a failure. */
interface IdOutcome {
  /** Results that failed, wholly or in part. */
  failures: number;
  /** Whether one of them may have acted first, as after a timeout, a server error or no real status. */
  isInDoubt: boolean;
  /** Whether any result with this id has a successful status. */
  hasSuccess: boolean;
  /** GET operations. They change nothing, and give a result for each page. */
  reads: number;
  /** All other operations. Each gives one result. */
  writes: number;
}

/** Request Timeout, and what a gateway reports when its client stopped waiting. */
const TIMEOUT_STATUSES = [408, 499];

export function isRead({ method }: Operation): boolean {
  return method.toUpperCase() === "GET";
}

/** Undefined if the operations with this id may be sent again. */
export function reasonToLeaveOut(outcome: IdOutcome): LeftOutReason | undefined {
  const { failures, isInDoubt, hasSuccess, reads, writes } = outcome;
  const operations = reads + writes;
  if (operations === 0) return "unmatched";
  if (hasSuccess) return operations === 1 ? "partly done" : "unmatched";
  if (writes === 0) return failures >= reads ? undefined : "unmatched";
  // The pages of a GET could make up the count for a write whose result is missing.
  if (reads > 0 || failures !== writes) return "unmatched";
  // Even PUT and DELETE are not safe: a second one could undo what was done since the first.
  return isInDoubt ? "perhaps done" : undefined;
}

/** Takes all the results, and then all the operations. */
export class OutcomesById {
  readonly #byId = new Map<string, IdOutcome>();
  /** A success may come before a failure with its id. As bytes of JSON, the ids take far less memory than in a Set. */
  readonly #successLists: Buffer[] = [];

  addResults(results: BatchResult[]): void {
    const successes: string[] = [];
    for (const result of results) {
      const id = result.operationId ?? "";
      if (!result.failed) successes.push(id);
      if (hasErrors(result)) this.#addFailure(id, result.statusCode);
    }
    this.#successLists.push(Buffer.from(JSON.stringify(successes)));
  }

  addOperations(operations: Operation[]): void {
    for (const operation of operations) {
      const outcome = this.#byId.get(operation.id);
      if (!outcome) continue;
      if (isRead(operation)) outcome.reads++;
      else outcome.writes++;
    }
  }

  finish(): Map<string, IdOutcome> {
    for (const list of this.#successLists) {
      for (const id of JSON.parse(list.toString()) as string[]) {
        const outcome = this.#byId.get(id);
        if (outcome) outcome.hasSuccess = true;
      }
    }
    return this.#byId;
  }

  #addFailure(id: string, status: number): void {
    const outcome = this.#byId.get(id) ?? { failures: 0, isInDoubt: false, hasSuccess: false, reads: 0, writes: 0 };
    outcome.failures++;
    const wasRejected = status >= 400 && status < 500 && !TIMEOUT_STATUSES.includes(status);
    if (!wasRejected) outcome.isInDoubt = true;
    this.#byId.set(id, outcome);
  }
}
