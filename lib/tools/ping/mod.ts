// What "toolshed" exports from this topic.
export type { SkipDetails } from "./probe/clock.ts";
export type { Probe, ProbeOutcome, Status } from "./probe/probe.ts";
export { watchTargets, type WatchOptions, type WatchSchedule } from "./probe/watch.ts";
export type { TargetReport } from "./report/analyse.ts";
export type { DegradedPeriod } from "./report/degraded.ts";
export type { LatencyStats } from "./report/latency.ts";
export type { Outage, OutageSpan, Place } from "./report/outages.ts";
export type { UnreadableLines } from "./report/log-reader.ts";
export { reportPingLogs, type PingReport, type ReportOptions } from "./report/report.ts";
export type { TimeSpan } from "./report/span.ts";
