// The build keeps this file apart. The code may call `import()`, which works only if Node itself loaded the file that
// compiled the code, and the rest of eval is loaded from saved bytecode.

export function newFunction(parameters: string[], body: string): (...values: unknown[]) => unknown {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- running the user's own code is the job
  return new Function(...parameters, body) as (...values: unknown[]) => unknown;
}
