import { resolve } from "node:path";
import { expect, test } from "vitest";
import { flag } from "../../../../../lib/script/mod.ts";
import { crontabLine } from "../../../../../lib/tools/ping/views/cron.ts";

const flags = {
  newFile: flag.text("", { placeholder: "FILE" }),
  newNumber: flag.number(""),
  newToggle: flag.toggle(""),
  colour: flag.toggle("", { default: true }),
  interval: flag.duration(""),
};
const lineFor = (values) => crontabLine(["pm"], { targets: ["h"], flags, values });

test("a new flag reaches the line with no further change, after the known ones", () => {
  expect(lineFor({ newFile: "f", newNumber: 0, newToggle: true, colour: false, interval: 2 })).toBe(
    `* * * * * pm --duration 60s h --interval 2 --new-file ${resolve("f")} --new-number 0 --new-toggle --no-colour`,
  );
});

test("a flag that was not given stays out", () => {
  expect(lineFor({ newToggle: false, colour: true })).toBe("* * * * * pm --duration 60s h");
});
