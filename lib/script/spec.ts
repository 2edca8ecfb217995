// What a script says about itself, and the types that `run` gets from it.
import type { Context } from "./context.ts";
import type { Flag } from "./flag.ts";

export type Flags = Record<string, Flag<unknown>>;

/** A command, or a command and what it is for. */
export type Example = string | readonly [command: string, purpose: string];

type OperandName<Operand> = Operand extends `${infer Name}${"?" | "..."}` ? Name : Operand;

type OperandValue<Operand> = Operand extends `${string}...`
  ? string[]
  : Operand extends `${string}?`
    ? string | undefined
    : string;

type OperandArgs<Operands> = Operands extends readonly string[]
  ? { [Operand in Operands[number] as OperandName<Operand> & string]: OperandValue<Operand> }
  : unknown;

type FlagArgs<Given> = { [Key in keyof Given]: Given[Key] extends Flag<infer Value> ? Value : never };

/** The first argument of `run`: each operand and flag by its name, and `quiet`, which every script has. */
export type Args<Operands, Given> = OperandArgs<Operands> & FlagArgs<Given> & { quiet: boolean };

export interface Description {
  /** What it does, in a sentence or two. The help opens with it. */
  summary: string;
  /** For a command, a heading under which the help lists it apart from the others. */
  group?: string;
  /** The help's usage lines, where the one made from `operands` is not enough. */
  usage?: readonly string[];
  /**
   * Commands for the help to show. Each is a string, or a pair of a command and its purpose. Here and in `usage`, call
   * the script by its bare name, such as `backup`. The help shows it as it was started.
   */
  examples?: readonly Example[];
  /** @internal A bundled tool's page, from the top of the package. The help ends with it. */
  page?: string;
  /** The error for too few or too many operands, where "it takes DIR" is not enough. */
  operandError?: string;
  /** Make a second copy exit at once, with a message and exit code 2. */
  exclusive?: boolean;
  /** Take all that follows the first operand as operands, as a script that wraps another command must. */
  passThrough?: boolean;
}

/** A script without commands, or one command of a script. */
export interface Command<Operands = readonly string[], Given = Flags, Shared = unknown> extends Description {
  /** The positional arguments. `"dir"` is required, `"dir?"` is optional, and `"files..."` takes all the rest. */
  operands?: Operands;
  /** The flags, each made with `flag`. The key `olderThan` becomes `--older-than` on the command line. */
  flags?: Given;
  /** Does the work. `args` has each operand and flag by its name. */
  run(args: Args<Operands, Given & Shared>, context: Context): unknown;
}

/** A spec as the kit handles it, once its types have been checked. */
export interface AnySpec extends Description {
  operands?: readonly string[];
  flags?: Flags;
  commands?: Record<string, AnySpec>;
  run?: (args: Record<string, unknown>, context: Context) => unknown;
}
