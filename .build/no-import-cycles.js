// An ESLint rule. Every kind of import counts: `import type`, `export ... from` and `import()` too.
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

/** The relative imports in `text`: the file that each names, and where it stands. Only scanned, which is quick. */
function importsIn(text, file) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName), position: pos }));
}

/** By path. An editor keeps ESLint running, so each entry has the time of the file that it was made from. */
const scanned = new Map();

function importedFiles(file) {
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (scanned.get(file)?.modified !== modified) {
    const targets = importsIn(readFileSync(file, "utf8"), file).map(({ target }) => target);
    scanned.set(file, { modified, targets });
  }
  return scanned.get(file).targets;
}

/** The shortest chain of imports from `start` to `end`, if there is one. It skips the files in `deadEnds`. */
function findChain(start, end, deadEnds) {
  const chains = new Map([[start, [start]]]);
  // The loop also visits what it adds to the map, so the search is breadth first.
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    if (deadEnds.has(file)) continue;
    for (const next of importedFiles(file)) {
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  for (const file of chains.keys()) deadEnds.add(file);
  return undefined;
}

export const noImportCycles = {
  meta: {
    type: "problem",
    messages: { cycle: "Import cycle: {{cycle}}. Move what these files share into one that imports none of them." },
  },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const deadEnds = new Set();
      for (const { target, position } of importsIn(sourceCode.text, filename)) {
        const chain = findChain(target, filename, deadEnds);
        if (chain === undefined) continue;
        const cycle = [filename, ...chain].map((file) => relative(dirname(filename), file)).join(" → ");
        report({ messageId: "cycle", data: { cycle }, loc: sourceCode.getLocFromIndex(position) });
      }
    },
  }),
};
