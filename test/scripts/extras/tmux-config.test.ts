import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { needs, PATH, SYSTEM } from "../../helpers/needs.ts";
import { sandbox, TOOLSHED, until } from "../../helpers/sandbox.ts";

const COPY = 'cat > "$HOME/clipboard"';
const PASTE = 'cat "$HOME/clipboard"';
const OPEN = 'printf "[%s]" "$@" > "$HOME/opened"';
const STAND_INS = {
  xclip: `case $* in *-out) ${PASTE};; *) ${COPY};; esac`,
  xsel: `case $* in *--output) ${PASTE};; *) ${COPY};; esac`,
  "wl-copy": COPY,
  "wl-paste": PASTE,
  pbcopy: COPY,
  pbpaste: PASTE,
  "clip.exe": `iconv -f UTF-16LE -t UTF-8 | ${COPY}`,
  "powershell.exe": PASTE,
  "xdg-open": OPEN,
  open: OPEN,
  "rundll32.exe": `shift; ${OPEN}`,
};

const LEFT = 0;
const MIDDLE = 1;
const RIGHT = 2;
const MOVING = 32;
const STATUS_ROW = 30;
/** Longer than the time in which tmux takes two clicks for a double click. */
const BETWEEN_CLICKS_MS = 400;

function install(box, programs) {
  for (const program of programs) {
    box.write(`bin/${program}`, `#!/bin/sh\n${STAND_INS[program]}\n`);
    chmodSync(box.path(`bin/${program}`), 0o755);
  }
}

/** A tmux server of the test's own, with a client on a terminal. Its pane shows `text`, and saves what is typed. */
async function startTmux(context, { system = "x11", keys = "emacs", text = "alpha beta gamma" } = {}) {
  needs(context, "tmux", "script");
  const box = sandbox({ text: `${text}\n`, clipboard: "", opened: "", typed: "", "sub dir/": "" });
  install(box, Object.keys(STAND_INS));
  await box.shell(`toolshed tmux-config --system ${system} > conf`);
  const env = { PATH: `${box.path("bin")}:${PATH}`, HOME: box.dir, SHELL: "/bin/sh", LC_ALL: "C.UTF-8" };
  const tmux = (...words) =>
    execFileSync("tmux", ["-S", box.path("socket"), ...words], { env, cwd: box.dir, encoding: "utf8" }).trim();
  tmux("-f", "/dev/null", "new", "-d", "-n", "one", "cd sub*; cat ../text; stty raw; exec cat > ../typed");
  onTestFinished(() => void tmux("kill-server"));
  tmux(
    "set",
    "-g",
    "mode-keys",
    keys,
    ";",
    "set",
    "-g",
    "status-keys",
    keys,
    ";",
    "set",
    "-g",
    "assume-paste-time",
    "0",
  );
  expect(tmux("source-file", "conf"), "loading").toBe("");
  const bindings = tmux("list-keys");
  expect(tmux("source-file", "conf"), "loading again").toBe("");
  expect(tmux("list-keys")).toBe(bindings);

  const client = box.terminal("tmux -S socket attach", { env });
  await until(() => client.soFar("stdout").includes("0:one") && tmux("capture-pane", "-p") !== "");
  const type = (bytes) => client.child.stdin.write(bytes);
  const press = (button, x, y) => type(`\x1b[<${button};${x};${y}M`);
  const release = (button, x, y) => type(`\x1b[<${button};${x};${y}m`);
  const poll = (read) => expect.poll(read, { timeout: 60_000 });
  return {
    box,
    tmux,
    type,
    shown: (format) => poll(() => tmux("display", "-p", format)),
    file: (name) => poll(() => box.read(name)),
    screen: () => poll(() => client.soFar("stdout")),
    async click(button, x, y, times = 1) {
      type(`\x1b[<${button};${x};${y}M\x1b[<${button};${x};${y}m`.repeat(times));
      await sleep(BETWEEN_CLICKS_MS);
    },
    async drag(button, from, to, y) {
      press(button, from, y);
      const step = Math.sign(to - from);
      for (let x = from; x !== to; x += step) press(button + MOVING, x + step, y);
      release(button, to, y);
      await sleep(BETWEEN_CLICKS_MS);
    },
  };
}

test.for([
  ["wayland", { WAYLAND_DISPLAY: "w", DISPLAY: ":9" }, ["wl-copy", "xclip", "xdg-open"], /^$/],
  ["x11", { WAYLAND_DISPLAY: "w", DISPLAY: ":9" }, ["xclip", "xdg-open"], /^$/],
  ["x11-xsel", { DISPLAY: ":9" }, ["xsel", "xdg-open"], /^$/],
  ["x11", { DISPLAY: ":9" }, ["xdg-open"], /uses xclip, which is not installed/],
  ["wsl", { WSL_DISTRO_NAME: "Debian", DISPLAY: ":9" }, [], /uses rundll32.exe/],
  ["none", {}, ["xclip"], /no desktop/],
])("picks %s for %j with %j", async ([system, env, programs, warning]) => {
  const box = sandbox();
  install(box, programs);
  const { stdout, stderr } = await box.shell(`PATH=bin ${process.execPath} ${TOOLSHED} tmux-config`, { env });
  expect(stdout).toContain(`--system ${system}"`);
  expect(stderr).toMatch(warning);
});

test("keys and the mouse switch, reorder and rename tabs", SYSTEM, async (context) => {
  const { box, tmux, type, shown, click, drag, screen } = await startTmux(context);
  const tabs = () => shown("#{W:#W ,[#W] }");
  expect(tmux("show", "-sv", "escape-time")).toBe("50");
  expect(tmux("show", "-gwv", "aggressive-resize")).toBe("on");
  await screen().toMatch(/\x1b\[46m0:one/);
  type("\x01c");
  await shown("#I #{pane_current_path}").toBe(`1 ${box.path("sub dir")}`);
  type("\x01/");
  await screen().toContain("(rename-window)");
  type('\x15-"2\r');
  await tabs().toBe('one [-"2]');
  type("\x1b[1;5D");
  await tabs().toBe('[one] -"2');
  type("\x1b[1;3C");
  await tabs().toBe('-"2 [one]');
  type("\x1b[1;3D");
  await tabs().toBe('[one] -"2');
  type("\x1b[1;5C");
  await tabs().toBe('one [-"2]');
  await sleep(BETWEEN_CLICKS_MS);
  await click(LEFT, 7, STATUS_ROW);
  await tabs().toBe('[one] -"2');
  await drag(LEFT, 7, 15, STATUS_ROW);
  await tabs().toBe('-"2 [one]');
});

test("keys split, move between and resize panes", SYSTEM, async (context) => {
  const { box, type, shown } = await startTmux(context);
  type("\x01|");
  await shown("#P #{pane_current_path}").toBe(`1 ${box.path("sub dir")}`);
  type("\x01-");
  await shown("#P #{pane_current_path}").toBe(`2 ${box.path("sub dir")}`);
  for (const [arrow, pane] of [
    ["A", "1"],
    ["B", "2"],
    ["D", "0"],
    ["C", "2"],
  ]) {
    type(`\x1b[1;6${arrow}`);
    await shown("#P").toBe(pane);
  }
  for (const [arrow, size] of [
    ["D", "50x14"],
    ["A", "50x15"],
    ["C", "49x15"],
    ["B", "49x14"],
  ]) {
    type(`\x1b[1;8${arrow}`);
    await shown("#{pane_width}x#{pane_height}").toBe(size);
  }
});

describe.for(["emacs", "vi"])("with %s keys", (keys) => {
  test("a drag copies, and a double middle click elsewhere opens the selection", SYSTEM, async (context) => {
    const { drag, click, file, shown } = await startTmux(context, { keys, text: "alpha beta     gamma" });
    for (const [button, from, word] of [
      [LEFT, 1, "alpha beta"],
      [MIDDLE, 7, "beta"],
    ]) {
      await drag(button, from, 12, 1);
      await file("clipboard").toMatch(new RegExp(`^${word} +$`));
      await click(MIDDLE, 18, 1, 2);
      await file("opened").toBe(`[${word}]`);
      await shown("#{pane_in_mode}").toBe("0");
    }
    await file("typed").toBe("");
  });

  test("a drag either way copies both its ends, and what is typed next gets through", SYSTEM, async (context) => {
    const { box, drag, type, file, shown } = await startTmux(context, { keys });
    await drag(LEFT, 1, 5, 1);
    await file("clipboard").toBe("alpha");
    await drag(LEFT, 10, 7, 1);
    await file("clipboard").toBe("beta");
    type("sudo -V");
    await file("typed").toBe("sudo -V");
    await shown("#{mode-keys}").toBe(keys);
    expect(box.read("opened")).toBe("");
  });

  test("a middle drag selects in a program that uses the mouse", SYSTEM, async (context) => {
    const { drag, file, shown } = await startTmux(context, { keys, text: "\x1b[?1002halpha" });
    await shown("#{mouse_any_flag}").toBe("1");
    await drag(MIDDLE, 1, 9, 1);
    await file("clipboard").toMatch(/^alpha\n?$/);
    await shown("#{pane_mode}").toBe("");
  });

  test.for([
    ["$(touch ran); `touch ran` 'a' \"b\" #(touch ran) #{pid} * \\n é;", ""],
    ["--help me", "./"],
  ])("Ctrl-A u passes %s as one argument", SYSTEM, async ([text, prefix], context) => {
    const { box, drag, type, file } = await startTmux(context, { keys, text });
    await drag(LEFT, 1, 90, 1);
    type("\x01u");
    await file("opened").toBe(`[${prefix}${text}]`);
    expect((await box.shell("find . -name ran")).stdout).toBe("");
  });
});

test.for([
  ["x11", "emacs"],
  ["x11-xsel", "vi"],
  ["wayland", "vi"],
  ["macos", "emacs"],
  ["wsl", "vi"],
])(
  "on %s with %s keys, a double click copies a word, Ctrl-A u opens it, and a right click pastes",
  SYSTEM,
  async ([system, keys], context) => {
    const url = "http://127.0.0.1/a?b=c&d";
    const { box, click, type, file } = await startTmux(context, { system, keys, text: `see <${url}> now` });
    await click(LEFT, 10, 1, 2);
    await file("clipboard").toBe(url);
    type("\x01u");
    await file("opened").toBe(`[${url}]`);
    box.write("clipboard", "from outside");
    await click(RIGHT, 5, 5);
    await file("typed").toBe("from outside");
  },
);

test(
  "with no desktop, tmux's own buffer is pasted, and Ctrl-A u says why it opens nothing",
  SYSTEM,
  async (context) => {
    const { click, type, file, screen, shown } = await startTmux(context, { system: "none" });
    await click(LEFT, 8, 1, 2);
    await shown("#{buffer_sample}").toBe("beta");
    type("\x01u");
    await screen().toContain("no opener");
    await click(RIGHT, 5, 5);
    await file("typed").toBe("beta");
  },
);
