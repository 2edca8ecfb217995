import { isIP } from "node:net";
import { resolve } from "node:path";
import { refuseToOverwrite } from "../../../fs/own-output.ts";
import { isWebUrl } from "../../../net/http.ts";
import { UsageError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { METRICS_FILE } from "./prometheus.ts";
import { refuseUnlessLog } from "../log/log-file.ts";
import { readCertificates } from "../probe/certificates.ts";
import type { AddressOptions } from "../probe/probe.ts";
import { endpointOf } from "../probe/target.ts";

export interface Setup extends AddressOptions {
  log?: string;
  prometheus?: string;
  webhook?: string;
  /** Replace a `prometheus` file that is not ours. */
  force?: boolean;
}

function checkTarget(target: string, family: number | undefined): void {
  // This throws for a target that is not valid.
  const itsFamily = isIP(endpointOf(target, 0).hostname);
  if (family === undefined || itsFamily === 0 || itsFamily === family) return;
  throw new UsageError(`${quote(target)} is an IPv${itsFamily} address, but -${family} was given`);
}

/** Throws a `UsageError` now for what would otherwise go wrong unseen, under cron. */
export function checkSetup(targets: readonly string[], setup: Setup): void {
  const { log, prometheus, webhook, family, ca, force } = setup;
  for (const target of targets) checkTarget(target, family);
  if (ca !== undefined) readCertificates(ca);
  if (webhook !== undefined && !isWebUrl(webhook)) throw new UsageError("the webhook must be an http or https URL");
  if (log !== undefined) refuseUnlessLog(log);

  if (prometheus === undefined) return;
  if (log !== undefined && resolve(log) === resolve(prometheus)) {
    throw new UsageError("the metrics would overwrite the log");
  }
  refuseToOverwrite(prometheus, METRICS_FILE, force);
}
