/** Says why each test was skipped. In CI, where everything is installed, a skip is a failure. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    const reasons = skipped.map((test) => test.result().note ?? "not selected");
    for (const reason of new Set(reasons)) {
      console.log(`Skipped ${reasons.filter((each) => each === reason).length}: ${reason}`);
    }
    if (process.env.CI && skipped.length > 0) process.exitCode = 1;
  }
}
