import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.TOOLSHED_SEED ?? 1321), numRuns: 300 });
