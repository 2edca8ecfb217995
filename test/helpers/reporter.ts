import { DotReporter } from "vitest/node";

/** A test that a tag or `-t` has left out is skipped too, but gives no reason. */
const isSelected = (test) => test.options.mode !== "skip" || test.result().note !== undefined;

function skipsLine(skipped) {
  const counts = new Map();
  for (const test of skipped) counts.set(test.result().note, (counts.get(test.result().note) ?? 0) + 1);
  return `Skipped: ${[...counts].map(([reason, count]) => `${reason} (${count})`).join("; ")}`;
}

/** Dots, failures, one line about skips, and the verdict. In CI, where everything is installed, a skip is a failure. */
export default class Reporter extends DotReporter {
  onTestCaseReady(test) {
    if (isSelected(test)) super.onTestCaseReady(test);
  }

  onTestCaseResult(test) {
    if (isSelected(test)) super.onTestCaseResult(test);
  }

  reportTestSummary(_files, strayErrors) {
    const modules = this.ctx.state.getTestModules();
    const inState = (state) => modules.flatMap((module) => [...module.children.allTests(state)]).filter(isSelected);
    const skipped = inState("skipped");
    const brokenFiles = modules.filter((module) => module.errors().length > 0);
    const failed = inState("failed").length + brokenFiles.length + strayErrors.length;
    const isFailure = failed > 0 || Boolean(process.env.CI && skipped.length > 0);
    if (isFailure) process.exitCode = 1;

    this.log(`\nTook ${Math.round(process.uptime())} s`);
    if (skipped.length > 0) this.log(skipsLine(skipped));
    const counts = `${inState("passed").length} passed, ${failed} failed, ${skipped.length} skipped`;
    this.log(`${isFailure ? "FAILED" : "OK"}: ${counts}`);
  }
}
