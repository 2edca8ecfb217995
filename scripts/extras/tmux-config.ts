import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { flag, script } from "toolshed/script";

/** Shell commands. They go between single quotes in the config, so they have none. */
interface Desktop {
  copy?: string;
  paste?: string;
  open?: string;
}

const DESKTOPS = {
  wayland: { copy: "wl-copy", paste: "wl-paste --no-newline", open: "xdg-open" },
  x11: { copy: "xclip -selection clipboard", paste: "xclip -selection clipboard -out", open: "xdg-open" },
  "x11-xsel": { copy: "xsel --clipboard --input", paste: "xsel --clipboard --output", open: "xdg-open" },
  macos: { copy: "pbcopy", paste: "pbpaste", open: "open" },
  wsl: {
    copy: "iconv -f UTF-8 -t UTF-16LE | clip.exe",
    paste: String.raw`powershell.exe -NoProfile -Command "[Console]::OutputEncoding = [Text.UTF8Encoding]::new(); [Console]::Write((Get-Clipboard -Raw))" | tr -d "\r"`,
    // Not `cmd.exe /c start` or PowerShell, which would read the selection as code.
    open: "rundll32.exe url.dll,FileProtocolHandler",
  },
  none: {},
} satisfies Record<string, Desktop>;

type System = keyof typeof DESKTOPS;
const SYSTEMS = Object.keys(DESKTOPS) as System[];

function isInstalled(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((dir) => existsSync(join(dir, program)));
}

function thisSystem(): System {
  const { WSL_DISTRO_NAME, WAYLAND_DISPLAY, DISPLAY } = process.env;
  if (process.platform === "darwin") return "macos";
  if (WSL_DISTRO_NAME) return "wsl";
  if (WAYLAND_DISPLAY && isInstalled("wl-copy")) return "wayland";
  if (DISPLAY && isInstalled("xclip")) return "x11";
  if (DISPLAY && isInstalled("xsel")) return "x11-xsel";
  if (WAYLAND_DISPLAY) return "wayland";
  return DISPLAY ? "x11" : "none";
}

/** The last copy stays in a quoted variable, so that neither tmux nor the shell reads it as code. */
function openSelection({ open }: Desktop): string {
  if (!open) return 'display-message "This config was made for a system with no opener"';
  const steps = [
    'text=$(tmux save-buffer - 2>/dev/null | sed "s/^[[:space:]]*//; s/[[:space:]]*$//")',
    'case $text in "") exit;; -*) text=./$text;; esac',
    'cd "$(tmux display-message -p -t #{pane_id} "##{pane_current_path}")"',
    `${open} "$text" >/dev/null 2>&1 || tmux display-message "The selection could not be opened"`,
  ];
  return `run -b '${steps.join("; ")}'`;
}

function pasteClipboard({ paste }: Desktop): string {
  return paste ? `run '${paste} 2>/dev/null | tmux load-buffer -'; paste-buffer -p` : "paste-buffer -p";
}

const COPY = "send -X copy-pipe-and-cancel";

/** With emacs keys tmux leaves out a selection's last character, so the window has vi keys for that moment. */
const COPY_WITH_LAST_CHARACTER = [
  "set -w mode-keys vi",
  COPY,
  "set -wu mode-keys",
  'if -F "#{==:#{mode-keys},vi}" { set -w mode-keys emacs }',
].join("; ");

/** The unbinding is for a running tmux that has loaded a config in which these keys opened the selection. */
const copyModeKeys = (table: string, copyDragged: string): string => `
bind -T ${table} MouseDown1Pane { select-pane; send -X clear-selection }
bind -T ${table} MouseDragEnd1Pane { ${copyDragged} }
bind -T ${table} MouseDrag2Pane { select-pane; send -X begin-selection }
bind -T ${table} MouseDragEnd2Pane { ${copyDragged} }
bind -T ${table} DoubleClick1Pane { select-pane; send -X select-word; ${COPY} }
unbind -T ${table} DoubleClick2Pane
unbind -T ${table} u`;

const config = (system: System, desktop: Desktop): string => `\
# From "toolshed tmux-config --system ${system}". It needs tmux 3.2 or later.

# As in screen: Ctrl-A twice goes to the last tab, and Ctrl-A a types a Ctrl-A.
set -g prefix C-a
unbind C-b
bind C-a last-window
bind a send-prefix
set -g mouse on
set -s escape-time 50
set -gw aggressive-resize on

# Tabs. Without -d, the focus would not follow a tab that is moved.
set -gw window-status-current-style bg=cyan,fg=black
bind -n C-Left previous-window
bind -n C-Right next-window
bind -n M-Left swap-window -d -t :-1
bind -n M-Right swap-window -d -t :+1
bind -n MouseDown1Status select-window -t =
bind -n MouseDrag1Status swap-window -d -t =
bind / command-prompt -I "#W" { rename-window -- "%%" }
bind c new-window -c "#{pane_current_path}"

# Panes
bind | split-window -h -c "#{pane_current_path}"
bind - split-window -v -c "#{pane_current_path}"
bind -n C-S-Left select-pane -L
bind -n C-S-Right select-pane -R
bind -n C-S-Up select-pane -U
bind -n C-S-Down select-pane -D
bind -n C-M-S-Left resize-pane -L
bind -n C-M-S-Right resize-pane -R
bind -n C-M-S-Up resize-pane -U
bind -n C-M-S-Down resize-pane -D

# Selecting copies and leaves copy mode, so what you type next goes to the program. A URL or a path counts as one word.
set -s copy-command '${desktop.copy ? `${desktop.copy} >/dev/null` : ""}'
set -g word-separators " \\"'<>()[]"
bind -n MouseDown2Pane select-pane -t =
bind -n MouseDrag2Pane copy-mode -M
bind -n MouseDown3Pane { select-pane -t =; copy-mode -q; ${pasteClipboard(desktop)} }
bind -n DoubleClick1Pane {
  select-pane -t =
  if -F "#{||:#{pane_in_mode},#{mouse_any_flag}}" { send -M } { copy-mode -H; send -X select-word; ${COPY} }
}
${copyModeKeys("copy-mode", COPY_WITH_LAST_CHARACTER)}
${copyModeKeys("copy-mode-vi", COPY)}

# Open what was last copied.
bind u { ${openSelection(desktop)} }
bind -n DoubleClick2Pane { ${openSelection(desktop)} }
`;

script({
  summary: "Print a screen-like tmux config, for this system's clipboard and opener.",
  flags: {
    system: flag.choice(`${SYSTEMS.join(", ")}, if not this one`, SYSTEMS),
  },
  page: "docs/extras.md",
  examples: [
    ["tmux-config > screen.conf && tmux source-file screen.conf", "Try it in the tmux that is running"],
    ["tmux-config --system macos", "Make one for a Mac"],
  ],
  async run({ system }, { write, warn }) {
    const chosen = system ?? thisSystem();
    const desktop: Desktop = DESKTOPS[chosen];
    await write(config(chosen, desktop));
    if (system) return;
    if (chosen === "none") warn("there is no desktop here, so copies stay in tmux and nothing can be opened");
    for (const command of [desktop.copy, desktop.open]) {
      const program = command?.split(" ")[0];
      if (program && !isInstalled(program)) warn(`the config uses ${program}, which is not installed`);
    }
  },
});
