import fc from "fast-check";
import { aroundEach } from "vitest";
import { runningTest } from "./running-test.ts";

fc.configureGlobal({ seed: Number(process.env.TOOLSHED_SEED ?? 1321), numRuns: 300 });

aroundEach((runTest, context) => runningTest.run(context, runTest));
