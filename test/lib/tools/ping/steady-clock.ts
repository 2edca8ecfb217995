import { ROOT, sandbox } from "../../../helpers/sandbox.ts";

const STEADY_CLOCK = `--require "${ROOT}/test/fixtures/ping/steady-clock.cjs"`;

/** Gives the programs that `box` starts a clock that stands still while the machine is busy. */
export function withSteadyClock(box) {
  for (const method of ["start", "startShell", "terminal"]) {
    const start = box[method];
    box[method] = (command, options) =>
      start(command, { ...options, env: { NODE_OPTIONS: STEADY_CLOCK, ...options?.env } });
  }
  return box;
}

export function steadySandbox(files) {
  return withSteadyClock(sandbox(files));
}
