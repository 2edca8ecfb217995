// What "toolshed" exports from this topic.
export { MailchimpApi, type ApiOptions } from "./api.ts";
export type { Batch } from "./batch.ts";
export type { BatchResult } from "./batch-result.ts";
export { fetchBatchResults, type FetchBatchOptions } from "./fetch-batch.ts";
export type { BatchProblem, Refusal } from "./problem.ts";
export { readBatchResults, type ReadBatchOptions } from "./read-results.ts";
export type { WaitForBatchOptions } from "./wait.ts";
