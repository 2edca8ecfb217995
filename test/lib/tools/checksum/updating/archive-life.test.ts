// The random life of an archive. Whatever happens to it, the list must hold each file's last intended content.
import * as fs from "node:fs";
import { basename, dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkChecksumList } from "../../../../../lib/tools/checksum/checking/check.ts";
import { updateChecksumList } from "../../../../../lib/tools/checksum/updating/update-list.ts";
import { digestOf } from "../../../../helpers/data.ts";
import { sandbox } from "../../../../helpers/sandbox.ts";

const HOUR = 3600;
/** What a copy does to a time in seconds. */
const COPIES = {
  "cp -a": (time) => time,
  tar: Math.floor,
  FAT: (time) => 2 * Math.ceil(time / 2),
  "another time zone": (time) => time - 5.5 * HOUR,
};

class Archive {
  /** By name: `good` content, whether an update has `seen` it, and whether it is `rotten`. */
  files = new Map();
  #clock = 1_600_000_000.25;
  #count = 0;

  constructor(top) {
    this.top = top;
    this.dir = `${top}/0`;
    for (let index = 0; index < 8; index++) this.add(index);
  }

  path = (name) => `${this.dir}/${name}`;

  #newName(number) {
    const name = `p/${"abc"[number % 3]}/${["f", "é ", "#"][number % 3]}${this.#count++}`;
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    return name;
  }

  #write(name, content, time) {
    fs.writeFileSync(this.path(name), content);
    fs.utimesSync(this.path(name), time, time);
  }

  #timeOf = (name) => fs.statSync(this.path(name)).mtimeMs / 1000;

  edit(name) {
    const good = `content ${String(this.#count++).padStart(4)}`;
    // Far enough on to be no rounding, and never a whole number of quarter hours.
    this.#clock += 2 * 24 * HOUR + 7;
    this.#write(name, good, this.#clock);
    this.files.set(name, { good, seen: false, rotten: false });
  }

  add(number) {
    this.edit(this.#newName(number));
  }

  remove(name) {
    if (this.files.size <= 6) return;
    fs.rmSync(this.path(name));
    this.files.delete(name);
  }

  rename(name, number, to = this.#newName(number)) {
    fs.mkdirSync(dirname(this.path(to)), { recursive: true });
    fs.renameSync(this.path(name), this.path(to));
    this.files.set(to, this.files.get(name));
    this.files.delete(name);
  }

  renameFolder(name) {
    const folder = `p/y${this.#count++}`;
    const neighbours = [...this.files.keys()].filter((each) => dirname(each) === dirname(name));
    for (const each of neighbours) this.rename(each, 0, `${folder}/${basename(each)}`);
  }

  swap(name, number) {
    const other = this.pick(number >> 4);
    if (other === name) return;
    this.rename(name, 0, "p/aside");
    this.rename(other, 0, name);
    this.rename("p/aside", 0, other);
  }

  rot(name) {
    const file = this.files.get(name);
    if (!file.seen) return;
    this.#write(name, file.good.toUpperCase(), this.#timeOf(name));
    file.rotten = true;
  }

  restore() {
    const [name, file] = [...this.files].find(([, { rotten }]) => rotten) ?? [];
    if (!file) return;
    this.#write(name, file.good, this.#timeOf(name));
    file.rotten = false;
  }

  /** Each file gets a new inode, as it also does when a disk is mounted again. */
  copy(_name, number) {
    const changeTime = Object.values(COPIES)[number % 4];
    // A second shift, or a rounding of a rounding, before any update is more than one copy explains.
    if (this.isFreshCopy) return;
    const copy = `${this.top}/${this.#count++}`;
    fs.cpSync(this.dir, copy, { recursive: true });
    for (const name of this.files.keys()) {
      const time = changeTime(this.#timeOf(name));
      fs.utimesSync(`${copy}/${name}`, time, time);
    }
    fs.rmSync(this.dir, { recursive: true });
    this.dir = copy;
    this.isFreshCopy = true;
  }

  async unmountForANight(name) {
    fs.renameSync(this.path(dirname(name)), this.path("away"));
    await this.update();
    fs.renameSync(this.path("away"), this.path(dirname(name)));
  }

  emptyList() {
    fs.writeFileSync(this.path("l.md5"), "");
  }

  pick(number) {
    return [...this.files.keys()].sort()[number % this.files.size];
  }

  update() {
    this.isFreshCopy = false;
    return updateChecksumList(this.path("l.md5"), "p", { cwd: this.dir, force: true });
  }

  async updateAndCompare() {
    await this.update();
    const lines = [...this.files].map(([name, { good }]) => `${digestOf(good)}  ${name}`);
    expect(fs.readFileSync(this.path("l.md5"), "utf8").split("\n").slice(0, -1).sort()).toEqual(lines.sort());

    const { findings } = await checkChecksumList(this.path("l.md5"), { cwd: this.dir, roots: ["p"] });
    const rotten = [...this.files].filter(([, file]) => file.rotten).map(([name]) => `${name} true`);
    expect(findings.map(({ name, damaged }) => `${name} ${damaged}`).sort()).toEqual(rotten.sort());
    for (const file of this.files.values()) file.seen = true;
  }
}

const step = (kinds) => fc.record({ kind: fc.constantFrom(...kinds), number: fc.nat(255) });
const EVERYDAY = ["add", "edit", "remove", "rename", "renameFolder", "swap", "rot", "rot", "restore", "copy"];
// A line that is no longer in the list is known by its name, so these rounds rename nothing.
const WITH_LOSS = ["edit", "rot", "rot", "copy", "unmountForANight", "emptyList"];
const round = fc.oneof(fc.array(step(EVERYDAY), { maxLength: 5 }), fc.array(step(WITH_LOSS), { maxLength: 3 }));

test("no good digest is lost to damage, copies, remounts, renames or an emptied list", async () => {
  const box = sandbox();
  let run = 0;
  const property = fc.asyncProperty(fc.array(round, { minLength: 4, maxLength: 6 }), async (rounds) => {
    const archive = new Archive(box.path(String(run++)));
    await archive.updateAndCompare();
    for (const steps of rounds) {
      for (const { kind, number } of steps) await archive[kind](kind === "add" ? number : archive.pick(number), number);
      await archive.updateAndCompare();
    }
  });
  await fc.assert(property, { numRuns: 25 });
});
