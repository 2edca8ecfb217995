import { refuseToOverwrite } from "../../fs/own-output.ts";
import { Replacement } from "../../fs/replace-file.ts";
import { isSameFile, statIfPossible } from "../../fs/stat.ts";
import { ToolError, UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import type { BatchResult } from "./batch-result.ts";
import { reformatJson } from "./json-text.ts";
import { readOperations, type RequestSource } from "./request.ts";
import { isRead, reasonToLeaveOut, OutcomesById, type LeftOutReason } from "./retry-rule.ts";

interface RetryFileOptions extends RequestSource {
  force?: boolean;
}

export interface LeftOut {
  failures: number;
  /** An empty id stands for the results that have none. */
  ids: string[];
}

interface RetryReport {
  /** How many operations are in the new request. */
  written: number;
  leftOut: Map<LeftOutReason, LeftOut>;
  /** How many more operations there are than results. */
  missing: number;
  /** How many more results there are than operations, if no GET's pages can explain that. */
  surplus: number;
}

const OPENING = '{ "operations": [\n';
const CLOSING = "\n] }\n";
const OUR_RETRY_FILE = { kind: "a retry file", start: { test: (head: string) => head.startsWith(OPENING) } };

/** Collects the failures as they go by, then copies their operations from the original request into a new one. */
export class RetryFile {
  readonly path: string;
  readonly #options: RetryFileOptions;
  readonly #outcomes = new OutcomesById();
  #resultCount = 0;

  /** Refuses a bad destination now, before the download. */
  constructor(path: string, options: RetryFileOptions) {
    const requestStats = statIfPossible(options.request);
    if (requestStats && isSameFile(requestStats, statIfPossible(path))) {
      throw new UsageError("the retry file would replace the original request");
    }
    refuseToOverwrite(path, OUR_RETRY_FILE, options.force);
    this.path = path;
    this.#options = options;
  }

  add(results: BatchResult[]): void {
    this.#resultCount += results.length;
    this.#outcomes.addResults(results);
  }

  async write(): Promise<RetryReport> {
    const { request, signal } = this.#options;
    let operationCount = 0;
    let hasReads = false;
    for await (const operations of readOperations(request, signal)) {
      operationCount += operations.length;
      hasReads ||= operations.some(isRead);
      this.#outcomes.addOperations(operations);
    }
    // An empty retry file would say that everything succeeded.
    if (operationCount > 0 && this.#resultCount === 0) {
      throw new ToolError(`there are no results for the operations in ${quote(request)}, so no retry file was written`);
    }

    const idsToRetry = new Set<string>();
    const leftOut = new Map<LeftOutReason, LeftOut>();
    for (const [id, outcome] of this.#outcomes.finish()) {
      const reason = reasonToLeaveOut(outcome);
      if (reason === undefined) {
        idsToRetry.add(id);
        continue;
      }
      const group = leftOut.get(reason) ?? { failures: 0, ids: [] };
      group.failures += outcome.failures;
      group.ids.push(id);
      leftOut.set(reason, group);
    }
    const written = await this.#copyOperations(idsToRetry);
    const missing = Math.max(0, operationCount - this.#resultCount);
    const surplus = hasReads ? 0 : Math.max(0, this.#resultCount - operationCount);
    return { written, leftOut, missing, surplus };
  }

  /** Resolves to how many it copied. */
  async #copyOperations(ids: Set<string>): Promise<number> {
    const { request, signal } = this.#options;
    const file = new Replacement(this.path);
    let written = 0;
    try {
      file.write(OPENING);
      for await (const operations of readOperations(request, signal)) {
        const wanted = operations.filter(({ id }) => ids.has(id));
        if (wanted.length === 0) continue;
        const lines = wanted.map(({ json }) => `  ${reformatJson(json)}`);
        if (written > 0) file.write(",\n");
        file.write(lines.join(",\n"));
        written += lines.length;
      }
      file.write(CLOSING);
      file.commit();
    } finally {
      file.discard();
    }
    return written;
  }
}
