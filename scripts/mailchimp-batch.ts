import {
  fileLines,
  flag,
  formatCount,
  ignoreClosedPipe,
  quote,
  retryMessage,
  RowPrinter,
  script,
  shellQuote,
  statIfPossible,
  usageError,
  type Args,
  type Context,
} from "../lib/script/mod.ts";
import { MailchimpApi, type ApiOptions } from "../lib/tools/mailchimp/api.ts";
import { hasErrors, type BatchResult } from "../lib/tools/mailchimp/batch-result.ts";
import { fetchBatchResults } from "../lib/tools/mailchimp/fetch-batch.ts";
import { readBatchResults } from "../lib/tools/mailchimp/read-results.ts";
import { checkRequest } from "../lib/tools/mailchimp/request.ts";
import { RetryFile } from "../lib/tools/mailchimp/retry-file.ts";
import { Summariser } from "../lib/tools/mailchimp/summary.ts";
import { FailureCsv } from "../lib/tools/mailchimp/views/failure-csv.ts";
import * as view from "../lib/tools/mailchimp/views/layouts.ts";

const DEFAULT_TIMEOUT_SECONDS = 3600;
const NEEDS_ONE_SOURCE = "give one batch id, or --file, or --list";

const flags = {
  keyFile: flag.input("Read the key from PATH, not MAILCHIMP_API_KEY"),
  apiUrl: flag.text("The API's base URL (default: from the key)", { placeholder: "URL" }),
  file: flag.input("Read a saved archive or JSON file; needs no key"),
  save: flag.text("Keep the downloaded archive", { placeholder: "PATH" }),
  wait: flag.toggle("Wait for the batch to finish"),
  timeout: flag.duration("Give up waiting after this long (default: 1h)", { min: "1ms" }),
  list: flag.toggle("Show all batches", { conflicts: ["file", "errors", "summary", "request"] }),
  format: flag.choice("json (default), ndjson or csv", view.OUTPUT_FORMATS, { placeholder: "FORMAT" }),
  json: flag.json,
  errors: flag.toggle("Only the results that failed, or refused members"),
  summary: flag.toggle("Count by status, and group the failures"),
  retryFile: flag.text("Write a new request with the operations that failed", { placeholder: "PATH" }),
  request: flag.input("The original request, for --retry-file or --errors' CSV"),
  force: flag.force,
};

type BatchArgs = Args<["id?"], typeof flags>;

function isFailureCsv({ errors, format }: BatchArgs): boolean {
  return errors && format === "csv";
}

/** An id is hexadecimal, and its results may well be saved under that name. */
function looksLikeFile(id: string): boolean {
  if (/^[\da-f]+$/.test(id)) return false;
  return /^-$|\.(t?gz|tar|json)$/i.test(id) || statIfPossible(id)?.isFile() === true;
}

function checkUsage(args: BatchArgs): void {
  const { id, file, list, save, wait, timeout, retryFile, request, summary, format } = args;
  if (id !== undefined && (file || list)) throw usageError(NEEDS_ONE_SOURCE);
  if (id !== undefined && looksLikeFile(id)) {
    throw usageError(`${quote(id)} is a file's name, not a batch id`, `Read it with --file ${shellQuote(id)}`);
  }
  if (id === undefined && (save || wait)) throw usageError("--save and --wait need a batch id");
  if (timeout !== undefined && !wait) throw usageError("--timeout is for --wait");
  if (retryFile && !request) throw usageError("--retry-file and --request go together: name the original request");
  if (request && !retryFile && !isFailureCsv(args)) {
    throw usageError("--retry-file and --request go together: name the file to write", "Or add --errors --format csv");
  }
  if (save === "-" || retryFile === "-") throw usageError("stdout is for the results, so name a file");
  if (save && save === retryFile) throw usageError("--save and --retry-file name the same file");
  if (summary && format === "csv") throw usageError("--summary is text or JSON, not CSV");
}

async function apiOptions({ keyFile, apiUrl, quiet }: BatchArgs, { warn, signal }: Context): Promise<ApiOptions> {
  const keyLines = keyFile ? await fileLines(keyFile, { signal }) : [process.env.MAILCHIMP_API_KEY ?? ""];
  const key = keyLines.join("\n").trim();
  if (key === "") throw usageError("there is no API key", "Set MAILCHIMP_API_KEY, or give --key-file");
  const onRetry = (error: Error, seconds: number): void => warn(retryMessage(error, seconds));
  return { key, apiUrl, onRetry: quiet ? undefined : onRetry, signal };
}

/** The results of the batch with the given id, or those in `--file`. */
async function openResults(args: BatchArgs, context: Context): Promise<AsyncIterable<BatchResult[]>> {
  const { id, file, wait, timeout = DEFAULT_TIMEOUT_SECONDS, save, force } = args;
  const { progress, warn, signal } = context;
  if (file !== undefined) return readBatchResults(file, { signal });
  if (id === undefined) throw usageError(NEEDS_ONE_SOURCE);
  return fetchBatchResults(id, {
    ...(await apiOptions(args, context)),
    wait: wait ? timeout : undefined,
    save,
    force,
    warn,
    onPoll: (batch) => progress.show(view.batchBar(batch)),
    onProgress: (done, total) => progress.show({ label: "Downloading", done, total: total ?? done, unit: "bytes" }),
  });
}

async function writeRetryFile(retry: RetryFile, { note, warn, fail }: Context): Promise<void> {
  const { written, leftOut, missing, surplus } = await retry.write();
  note(`Wrote ${formatCount(written, "operation")} to ${quote(retry.path)}`);
  for (const [reason, group] of leftOut) fail(view.leftOutLine(reason, group));
  if (missing > 0) warn(`left out at least ${formatCount(missing, "operation")} with no result`);
  if (surplus > 0) warn(`the request has no operation for ${formatCount(surplus, "result")}: is it this batch's?`);
}

script({
  summary: "Print the results of a Mailchimp batch, with each response decoded.",
  usage: ["mailchimp-batch ID", "mailchimp-batch --file PATH", "mailchimp-batch --list"],
  operands: ["id?"],
  operandError: NEEDS_ONE_SOURCE,
  flags,
  page: "docs/mailchimp-batch.md",
  examples: [
    ["mailchimp-batch 8b2428d747 --wait --summary", "Wait for a batch, and see what failed"],
    ["mailchimp-batch --file batch.tar.gz --errors --format csv", "The failures, for a spreadsheet"],
  ],
  async run(args, context) {
    const { retryFile, request, force } = args;
    const { progress, report, print, writeStyled, note, signal } = context;
    checkUsage(args);
    const format = args.format ?? (args.json ? "json" : undefined);

    if (args.list) {
      const api = new MailchimpApi(await apiOptions(args, context));
      return report(await api.allBatches(), view.batchLayout(format));
    }

    if (request) await checkRequest(request, signal);
    const retry = retryFile && request ? new RetryFile(retryFile, { request, force, signal }) : undefined;
    // The files must still be written if the reader of stdout stops early.
    if (retry || args.save) ignoreClosedPipe();

    const source = await openResults(args, context);
    const printer =
      request && isFailureCsv(args) ? new FailureCsv({ request, signal }) : new RowPrinter(view.resultLayout(format));
    const summariser = new Summariser();
    try {
      for await (const results of source) {
        summariser.add(results);
        retry?.add(results);
        if (!args.summary) await printer.add(args.errors ? results.filter(hasErrors) : results);
      }
    } finally {
      // Also for a cut-off archive, since those rows were read.
      if (!signal.aborted) await printer.flush();
    }
    progress.hide();

    const summary = summariser.summary();
    if (!args.summary) await printer.end();
    else if (format) await print(view.summaryJson(summary, format));
    else await writeStyled(view.summaryText(summary));
    note(...view.countLines(summary));

    if (retry) await writeRetryFile(retry, context);
  },
});
