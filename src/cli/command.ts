export interface Flag {
  /** What the help calls the flag's value, as in `--out FILE`. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
  readonly short?: string;
}

/** What was typed after the command's name. */
export interface Invocation {
  /** The arguments that are not flags, and everything after `--`. */
  readonly operands: readonly string[];
  /** Only what follows `--`, if that was typed. */
  readonly rest: readonly string[] | undefined;
  has(flag: string): boolean;
  /** The flag's last value. */
  text(flag: string): string | undefined;
  /** Every value of a flag that may be repeated. */
  all(flag: string): readonly string[];
}

/** What a command's file exports as `command`. */
export interface Command {
  readonly summary: string;
  /** What follows the command's name in its usage line: `PATH [options]`. */
  readonly usage: string;
  /** More operands than this are refused. */
  readonly maxOperands: number;
  readonly flags: Readonly<Record<string, Flag>>;
  /** Whole command lines, each with what it does. The first also stands in the overall help. */
  readonly examples: readonly (readonly [line: string, effect: string])[];
  /** Gives the exit code, or nothing for 0. */
  run(invocation: Invocation): number | void | Promise<number | void>;
}
