#!/usr/bin/env -S toolshed run
import { script } from "toolshed/script";

script({
  summary: "Name the kernel.",
  run: async (_, { $, print }) => print(`This is ${await $`uname -s`.line()}`),
});
