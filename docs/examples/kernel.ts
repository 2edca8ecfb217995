#!/usr/bin/env -S toolshed run
import { $, print } from "toolshed/script";

print(`This is ${await $`uname -s`.line()}`);
