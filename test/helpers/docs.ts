import { readFileSync, writeFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { expect } from "vitest";
import { ROOT, sandbox } from "./sandbox.ts";

/** The commands of a `console` block. A line that starts with `> ` continues the one before. */
export function commandsIn(block) {
  return [...block.matchAll(/^\$ (.*(?:\n> .*)*)/gm)].map(([, command]) => command);
}

/** A sandbox with the files that a reader of the manual has. */
export async function withSamples(box = sandbox()) {
  const { code, stderr } = await box.shell(`bash '${ROOT}/docs/samples/make.sh' ../try && mv ../try/* .`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return box;
}

async function onTerminal(command, box) {
  const { stdout } = await box.terminal(`stty cols 80; ${command}`, { env: { TERM: "dumb" } }).done;
  return stripVTControlCharacters(stdout).replaceAll("\r", "");
}

async function replay(block, box, { setUp, isTerminal }) {
  let transcript = "";
  for (const command of commandsIn(block)) {
    const script = `${setUp}\nexec 2>&1\n${command.replaceAll("\n> ", "\n")}`;
    const shown = isTerminal ? await onTerminal(script, box) : (await box.shell(script)).stdout;
    transcript += `$ ${command}\n${shown}`;
  }
  return transcript;
}

/**
 * Runs the commands of each `console` block of a page, in order, and checks that they print what the block shows.
 * Of our commands, only `toolshed` is on the PATH. A block that is marked `console terminal` runs on one.
 * Whatever matches `varying`, such as a time, may differ.
 * With TOOLSHED_UPDATE_DOCS=1 it writes what they print into the page instead.
 */
export async function holdTranscripts(page, box, { setUp = "", varying = /(?!)/g } = {}) {
  const text = readFileSync(`${ROOT}/${page}`, "utf8");
  const parts = text.split(/(?<=^```console(?: terminal)?\n)([^]*?)(?=^```$)/m);
  expect(parts.length, "the page has a console block").toBeGreaterThan(1);
  for (let index = 1; index < parts.length; index += 2) {
    const isTerminal = parts[index - 1].endsWith("terminal\n");
    parts[index] = await replay(parts[index], box, { setUp, isTerminal });
  }
  if (process.env.TOOLSHED_UPDATE_DOCS) writeFileSync(`${ROOT}/${page}`, parts.join(""));
  else expect(parts.join("").replace(varying, "…")).toBe(text.replace(varying, "…"));
}
