import { isIP } from "node:net";
import { reasonFor } from "../../../text/errors.ts";
import { WEBHOOK_TIMEOUT_SECONDS } from "../alerts/webhook.ts";
import { Locator } from "../locate/locator.ts";
import { savedPath, type Path } from "../locate/path.ts";
import { findPingProgram } from "../probe/ping-program.ts";
import { DEFAULTS } from "../probe/probe.ts";
import { watchTargets, type WatchOptions } from "../probe/watch.ts";
import { annotator } from "./annotate.ts";
import { checkSetup, type Setup } from "./check-setup.ts";
import { takeSlot, type RunInfo } from "./handover.ts";
import { Recorder, type RecordedProbe, type RecordOptions } from "./recorder.ts";
import { Schedule } from "./schedule.ts";
import { loadState, newState, statePathFor, type MonitorState } from "./state.ts";

interface MonitorOptions extends Setup, RecordOptions, Omit<WatchOptions, "firstCounter"> {
  /** Seconds to go on for. */
  duration?: number;
  /** By target. */
  labels?: ReadonlyMap<string, string | undefined>;
  /** Watch the gateway and the hop after it too. */
  locate?: boolean;
  /** Called with the hops that are watched, when they differ from the last run's or change. */
  onPath?: (path: Path) => void;
}

const SECONDS_TO_SAVE = 3;

function savedState(log: string | undefined, warn?: (message: string) => void): MonitorState {
  if (log === undefined) return newState();
  try {
    return loadState(statePathFor(log));
  } catch (error) {
    warn?.(reasonFor(error));
    return newState();
  }
}

function lastAddressesIn({ targets }: MonitorState): Map<string, string> {
  const addresses = new Map<string, string>();
  for (const [target, { address }] of Object.entries(targets)) {
    if (typeof address === "string" && isIP(address)) addresses.set(target, address);
  }
  return addresses;
}

/** Has the path saved and shown, now and whenever it changes. */
function followPath({ finder }: Locator, saved: Path | undefined, recorder: Recorder, options: MonitorOptions): void {
  finder.onChange = (path, previous) => {
    recorder.rememberPath(path);
    // On a lossy line, whether a hop answers pings changes from trace to trace.
    const hasSameHops =
      path.gateway?.address === previous?.gateway?.address && path.nextHop?.address === previous?.nextHop?.address;
    if (!previous || !hasSameHops) options.onPath?.(path);
  };
  if (finder.path && finder.path !== saved) finder.onChange(finder.path, saved);
}

function newRunInfo(options: MonitorOptions): RunInfo {
  const { count, duration, interval = DEFAULTS.interval, timeout = DEFAULTS.timeout } = options;
  const bookedAt = Date.now();
  let until: number | null = null;
  if (duration !== undefined) until = bookedAt + 1000 * duration;
  else if (count !== undefined) until = bookedAt + 1000 * count * interval;
  // The last probe may wait for a lookup and then for an answer, and its change may then go to the webhook.
  const lingerSeconds = 2 * timeout + WEBHOOK_TIMEOUT_SECONDS + SECONDS_TO_SAVE;
  return { pid: process.pid, bookedAt, until, linger: 1000 * lingerSeconds };
}

/** Waits for `turn`, but rejects at once if `firstProbe` does, as it will on a signal. */
async function waitForTurn(turn: Promise<unknown> | undefined, firstProbe: Promise<unknown>): Promise<void> {
  await Promise.race([turn, firstProbe]);
  await turn;
}

/** Watches the targets as one run of many: it takes over from the last, and leaves things ready for the next. */
export async function* monitor(targets: readonly string[], options: MonitorOptions): AsyncGenerator<RecordedProbe> {
  const { log, count, duration, interval = DEFAULTS.interval, warn } = options;
  const intervalMs = 1000 * interval;
  checkSetup(targets, options);
  const program = await findPingProgram(targets, options);
  const annotate = annotator(options);
  const earlier = savedState(log);
  const lastAddresses = lastAddressesIn(earlier);
  const path = savedPath(earlier.path);
  const locator = options.locate ? await Locator.create(targets, { ...options, lastAddresses, path }) : undefined;

  const run = newRunInfo(options);
  const slot = log === undefined ? undefined : await takeSlot(log, run, { intervalMs });
  try {
    // A run that has ended since `earlier` was read had reserved its rounds there.
    const position = slot?.position ?? earlier;
    const { bookedAt } = run;
    const schedule = new Schedule(position, { intervalMs, count, duration, bookedAt, freeFrom: slot?.freeFrom });
    run.successor = schedule.successor();

    const { rounds, startAt, firstCounter } = schedule;
    const settings = { ...options, rounds, startAt, firstCounter, program, lastAddresses };
    const probes = locator ? locator.watch(settings) : watchTargets(targets, settings);
    // Asking for the first probe sets them going. They queue up until it is our turn to write.
    const firstProbe = probes.next();
    await waitForTurn(slot?.earlierRunsEnded, firstProbe);

    // The state is read again, since the last run has saved it in the meantime.
    const recorder = new Recorder(targets, savedState(log, warn), { ...options, schedule });
    try {
      recorder.start({ foundHungRun: slot?.foundHungRun ?? false });
      if (locator) followPath(locator, path, recorder, options);
      const first = await firstProbe;
      if (!first.done) yield recorder.record(annotate(first.value));
      for await (const probe of probes) yield recorder.record(annotate(probe));
    } finally {
      await probes.return(undefined);
      schedule.finish();
      await recorder.finish(() => slot?.release());
    }
  } finally {
    slot?.release();
  }
}
