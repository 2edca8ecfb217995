import { AsyncLocalStorage } from "node:async_hooks";

export const runningTest = new AsyncLocalStorage();

/** vitest's own `onTestFinished` loses track of the test when several run concurrently. */
export function onTestFinished(cleanUp) {
  runningTest.getStore().onTestFinished(cleanUp);
}
