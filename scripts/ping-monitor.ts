import {
  command,
  commandToRun,
  flag,
  refuseToOverwrite,
  saveOutput,
  script,
  stdoutIsTerminal,
  toJson,
  usageError,
  type ValueKind,
} from "../lib/script/mod.ts";
import { WEBHOOK_FORMATS } from "../lib/tools/ping/alerts/formats.ts";
import { testAlerts } from "../lib/tools/ping/alerts/test-alert.ts";
import type { Path } from "../lib/tools/ping/locate/path.ts";
import { DATE_ORDERS } from "../lib/tools/ping/log/foreign/calendar.ts";
import { checkSetup } from "../lib/tools/ping/monitor/check-setup.ts";
import { monitor } from "../lib/tools/ping/monitor/monitor.ts";
import { readTargetsFile, type TargetList } from "../lib/tools/ping/monitor/targets-file.ts";
import { ENGINES } from "../lib/tools/ping/probe/probe.ts";
import { analyseLogs } from "../lib/tools/ping/report/report.ts";
import { crontabLine } from "../lib/tools/ping/views/cron.ts";
import { REPORT_PAGE, reportPage } from "../lib/tools/ping/views/html/page.ts";
import { CSV_COLUMNS, outageRows, reportText, unreadableNote } from "../lib/tools/ping/views/report.ts";
import { SkippedRounds } from "../lib/tools/ping/views/skipped.ts";
import { alertTestLine, changeLine, pathLine, WatchBoard, withClockTime } from "../lib/tools/ping/views/watch.ts";

const advanced = true;

/** `5` or `5%`. */
const PERCENT: ValueKind<number> = {
  expected: "a percentage from 0 to 100",
  placeholder: "PERCENT",
  parse(text) {
    const percent = Number(/^(\d+(?:\.\d+)?) ?%?$/.exec(text)?.[1]);
    return percent <= 100 ? percent : undefined;
  },
};

// These have no `default`, since a crontab line holds only the flags that were given. The library has the defaults.
const outageFlags = {
  downAfter: flag.number("Down means N failures in a row (default: 3)", { integer: true, min: 1 }),
  maxLoss: flag.custom("Treat more loss than this as degraded", PERCENT),
  maxLatency: flag.duration("Treat slower replies, such as 200ms, as degraded", { min: "1ms", max: "1m" }),
};

/** `cron` copies each of these that is given into its line. */
const watchFlags = {
  targets: flag.input("Read targets from FILE: one a line, with any label", { placeholder: "FILE" }),
  locate: flag.toggle("Also watch the first two hops, to locate an outage"),
  interval: flag.duration("Time between probes (default: 1s)", { short: "i", min: "20ms", max: "1d" }),
  log: flag.text("Append to FILE, and print only changes of state", { placeholder: "FILE" }),
  onDown: flag.text("Run CMD when a target goes down", { placeholder: "CMD" }),
  webhook: flag.text("POST each change (or set PING_MONITOR_WEBHOOK)", { placeholder: "URL" }),

  timeout: flag.duration("Time to wait for an answer (default: 3s)", { min: "1ms", max: "10m", advanced }),
  ipv4: flag.toggle("Use only a name's IPv4 addresses", { short: "4", conflicts: ["ipv6"], advanced }),
  ipv6: flag.toggle("Use only a name's IPv6 addresses", { short: "6", advanced }),
  ca: flag.input("Also trust the certificates in FILE", { placeholder: "FILE", advanced }),
  engine: flag.choice("Send ICMP with auto, ping or fping", ENGINES, { placeholder: "NAME", advanced }),
  downAfter: { ...outageFlags.downAfter, advanced },
  upAfter: flag.number("Up again means N replies in a row (default: 1)", {
    integer: true,
    min: 1,
    advanced,
  }),
  maxLoss: { ...outageFlags.maxLoss, advanced },
  maxLatency: { ...outageFlags.maxLatency, advanced },
  onUp: flag.text("Run CMD when a target comes back", { placeholder: "CMD", advanced }),
  webhookFormat: flag.choice("json, slack, discord, teams or ntfy (default: by the URL)", WEBHOOK_FORMATS, {
    placeholder: "NAME",
    advanced,
  }),
  groupAlerts: flag.toggle("Alert once for targets that change together", { advanced }),
  prometheus: flag.text("Keep node_exporter metrics in FILE", { placeholder: "FILE", advanced }),
  force: { ...flag.force, advanced },
};

const webhookFromEnv = process.env.PING_MONITOR_WEBHOOK || undefined;
const webhookToken = process.env.PING_MONITOR_WEBHOOK_TOKEN?.trim();

/** The targets on the command line, and then those in the file. */
async function listTargets(hosts: string[], file: string | undefined, signal: AbortSignal): Promise<TargetList> {
  const listed = file === undefined ? [] : await readTargetsFile(file, signal);
  const targets: TargetList = new Map([...hosts.map((host) => [host, undefined] as const), ...listed]);
  if (targets.size === 0) throw usageError("name at least one target: a host, an address, tcp://host:port or a URL");
  return targets;
}

function familyOf({ ipv4, ipv6 }: { ipv4: boolean; ipv6: boolean }): 4 | 6 | undefined {
  if (ipv4) return 4;
  return ipv6 ? 6 : undefined;
}

const cronCommand = command({
  summary: "Print a crontab line that keeps the targets watched.",
  usage: ["ping-monitor cron TARGET... --log FILE"],
  operands: ["hosts..."],
  flags: watchFlags,
  examples: [["(crontab -l; ping-monitor cron 192.0.2.1 --log ping.log) | crontab -", "Add it to your crontab"]],
  async run(args, { print, note, signal }) {
    const { hosts, log, webhook } = args;
    if (log === undefined || log === "-") throw usageError("cron needs --log FILE, or it would mail you every probe");
    if (args.targets === "-") throw usageError("cron needs a file for --targets, as every run reads it");
    const targets = await listTargets(hosts, args.targets, signal);
    checkSetup([...targets.keys()], { ...args, family: familyOf(args) });

    const program = commandToRun(import.meta.url);
    await print(crontabLine(program, { targets: [...new Set(hosts)], flags: watchFlags, values: args }));
    if (webhookFromEnv && !webhook) note("Set PING_MONITOR_WEBHOOK in the crontab too, above this line.");
    if (webhookToken) note("Set PING_MONITOR_WEBHOOK_TOKEN in the crontab too, above this line.");
  },
});

const reportCommand = command({
  summary: "Report uptime, loss, latency and outages. It reads ping and fping logs too.",
  usage: ["ping-monitor report LOG..."],
  operands: ["logs..."],
  flags: {
    since: flag.dateTime("From 2025-12-01, 'yesterday 18:00', 7d or an epoch"),
    until: flag.dateTime("Up to, but not including, WHEN"),
    target: flag.list("Report only on this target or label", { placeholder: "NAME" }),
    dateOrder: flag.choice("dmy or mdy: how to read 01/02/2025 in a log", DATE_ORDERS),
    ...outageFlags,
    json: flag.json,
    csv: flag.toggle("List the outages as CSV"),
    html: flag.text("Write a page with charts", { placeholder: "FILE" }),
    title: flag.text("Say at the top of the page whose line it is"),
    force: flag.force,
  },
  page: "docs/ping-report.md",
  examples: [
    ["ping-monitor report ping.log* --since 7d", "The last week"],
    [
      "TZ=Europe/Berlin ping-monitor report ping.log* --html report.html",
      "A page to send to the ISP, in its time zone",
    ],
  ],
  async run(args, { report, print, writeStyled, note, fail, signal }) {
    const { logs, since, until, json, csv, html, force } = args;
    if (logs.length === 0) throw usageError("name the logs to report on, or - for stdin");
    const formatsOnStdout = [json, csv, html === "-"].filter(Boolean);
    if (formatsOnStdout.length > 1) throw usageError("only one of --json, --csv and --html can go to stdout");
    if (since !== undefined && until !== undefined && since >= until) {
      throw usageError("--since must come before --until");
    }
    if (args.title !== undefined && html === undefined) throw usageError("--title is for the page, so add --html FILE");
    if (html !== undefined && html !== "-") refuseToOverwrite(html, REPORT_PAGE, force);

    const analysis = await analyseLogs(logs, { ...args, targets: args.target, onError: fail, signal });
    const result = analysis.report;
    note(...result.unreadable.map(unreadableNote), ...result.assumptions);
    const isEmpty = result.targets.length === 0;
    if (isEmpty) fail(analysis.hasProbes ? "the logs have no probes in that period" : "the logs have no probes");

    if (json) await print(toJson(result));
    if (csv) await report(outageRows(result), { format: "csv", columns: CSV_COLUMNS });
    if (isEmpty) return;
    if (html !== undefined) await saveOutput(html, reportPage(analysis, args.title));
    else if (!json && !csv) await writeStyled(reportText(result));
  },
});

script({
  summary:
    "Log whether hosts answer. A TARGET is a host, an address, a template such as " +
    "{n}.example.org, tcp://host:port or an http(s) URL.",
  usage: ["ping-monitor TARGET...", "ping-monitor cron TARGET... --log FILE", "ping-monitor report LOG..."],
  commands: { cron: cronCommand, report: reportCommand },
  operands: ["hosts..."],
  flags: {
    count: flag.number("Stop after N probes of each target", { short: "c", integer: true, min: 1 }),
    duration: flag.duration("Stop after this long", { min: "1ms" }),
    ...watchFlags,
    testAlert: flag.toggle("Try the hooks and the webhook, and probe nothing", { advanced }),
  },
  page: "docs/ping-monitor.md",
  examples: [
    [
      "ping-monitor '{n}.example.org' --locate --log ping.log",
      "Watch the line, and a wildcard domain that no DNS cache can answer for",
    ],
    ["ping-monitor report ping.log* --html report.html", "Make a page to send to the ISP"],
  ],
  async run(args, { progress, print, write, note, info, fail, signal }) {
    const webhook = args.webhook ?? webhookFromEnv;
    if (args.testAlert) {
      checkSetup([], { webhook, ca: args.ca });
      for (const result of await testAlerts({ ...args, webhook, webhookToken })) {
        await print(alertTestLine(result));
        if (result.failure !== undefined) fail(result.failure);
      }
      return;
    }

    const { count, duration } = args;
    if (count !== undefined && duration !== undefined) throw usageError("give --count or --duration, not both");
    const labels = await listTargets(args.hosts, args.targets, signal);
    const targets = [...labels.keys()];
    const log = args.log === "-" ? undefined : args.log;
    const settings = { ...args, log, webhook, webhookToken, labels, family: familyOf(args) };

    const board = new WatchBoard(targets);
    progress.show(() => board.liveLines());
    // A hook that wrote straight to the terminal would garble the live lines.
    const onHookOutput = progress.visible ? note : undefined;
    const skipped = new SkippedRounds({ fail, note });
    // At once, since a hook that is still running may use up the time that we have to stop in.
    signal.addEventListener("abort", () => {
      skipped.flush();
      note("", ...board.summary());
    });
    const listeners = {
      onHookOutput,
      onPath: (path: Path) => info(pathLine(path)),
      onSkippedRounds: skipped.add.bind(skipped),
      warn: fail,
    };

    for await (const recorded of monitor(targets, { ...settings, ...listeners, signal })) {
      const { probe, line, change } = recorded;
      board.add(recorded);
      if (probe.status !== "ok") fail();
      if (log === undefined) {
        await write(stdoutIsTerminal ? withClockTime(line, probe.time) : line);
        if (change) info(changeLine(change));
      } else if (change) {
        await print(changeLine(change));
      }
    }

    skipped.flush();
    progress.hide();
    if (progress.visible) note(...board.summary());
  },
});
