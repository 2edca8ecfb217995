import { ToolError, UsageError } from "../../../text/errors.ts";
import { refuseUnknownOptions, type OptionKeys } from "../../../text/options.ts";
import { quote } from "../../../text/quote.ts";
import { findClients } from "./clients.ts";
import type { Transfer } from "./dump.ts";
import { checkRowSizes } from "./checks/packets.ts";
import { planCopy } from "./plan.ts";
import { openSide, type Side } from "./side.ts";
import { transferDatabase } from "./transfer.ts";
import type { CopiedObject, CopyOptions, CopyReport } from "./types.ts";
import { isFaulty, verifyCopy } from "./verify.ts";

const COPY_OPTIONS: OptionKeys<CopyOptions> = {
  tables: true,
  exclude: true,
  replace: true,
  verify: true,
  strict: true,
  allowRounding: true,
  dryRun: true,
  optionFile: true,
  askPassword: true,
  onProgress: true,
  onError: true,
  warn: true,
  signal: true,
};

const COMPARISONS: unknown[] = ["nothing", "counts", "content"];

function refuseUnknownComparison({ verify }: CopyOptions): void {
  if (verify === undefined || COMPARISONS.includes(verify)) return;
  throw new UsageError(`copyDatabase cannot verify ${quote(String(verify))}, so nothing was done`, {
    hint: 'verify is "nothing", "counts" or "content"',
  });
}

async function carryOut(transfer: Transfer): Promise<CopyReport> {
  const { plan, options } = transfer;
  const { hidden } = plan;
  const dropped = plan.dropped.map(({ kind, name }) => ({ kind, name }));

  function withStatus(status: CopiedObject["status"]): CopiedObject[] {
    return plan.objects.map(({ kind, name }) => ({ kind, name, status }));
  }

  if (options.dryRun) {
    if (dropped.length > 0) await checkRowSizes(transfer);
    return { ok: true, verified: false, objects: withStatus("planned"), dropped, hidden };
  }
  const dump = await transferDatabase(transfer);
  if (options.verify === "nothing")
    return { ok: true, verified: false, objects: withStatus("unchecked"), dropped, hidden };
  const objects = await verifyCopy(transfer, dump);
  const doubts = options.strict ? hidden : [];
  for (const what of doubts) options.onError?.(new ToolError(`the copy may lack some ${what}`));
  const ok = doubts.length === 0 && !objects.some(isFaulty);
  const verified = ok && hidden.length === 0 && plan.rounded.size === 0;
  return { ok, verified, objects, dropped, hidden };
}

/**
 * Copies a database with the real dump and load programs, and then compares the copy with the dump.
 * Each side is a URL, `mysql://user@host:port/db`, and may have its password in
 * `MYSQL_SOURCE_PWD` or `MYSQL_TARGET_PWD`.
 *
 * It throws if the dump or the load fails. An object that differs afterwards makes `ok` false, and goes to `onError`.
 * With `strict`, so does anything that may be hidden from the source's user. An unknown option is refused.
 *
 * @example
 * const { ok } = await copyDatabase("mysql:///shop", "mysql:///shop_copy", {
 *   verify: "content",
 *   onError: (error) => console.error(error.message),
 * });
 */
export async function copyDatabase(
  sourceUrl: string,
  targetUrl: string,
  options: CopyOptions = {},
): Promise<CopyReport> {
  refuseUnknownOptions("copyDatabase", options, COPY_OPTIONS);
  refuseUnknownComparison(options);
  const clients = await findClients();
  let source: Side | undefined;
  let target: Side | undefined;
  try {
    source = await openSide(sourceUrl, "SOURCE", options);
    target = await openSide(targetUrl, "TARGET", options);
    const plan = await planCopy(source, target, options);
    const dumpWarning = clients.dumpWarning(source.connection.server);
    if (dumpWarning) options.warn?.(dumpWarning);
    for (const warning of plan.warnings) options.warn?.(warning);
    return await carryOut({ source, target, plan, clients, options });
  } finally {
    source?.connection.close();
    target?.connection.close();
  }
}
