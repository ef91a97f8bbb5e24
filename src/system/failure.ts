/** Ends the command with `heddle: message`, each detail on a line of its own, and exit code 1. */
export class Failure extends Error {
  readonly exitCode: number = 1;
  readonly details: readonly string[];

  constructor(message: string, ...details: string[]) {
    super(message);
    this.details = details;
  }
}

export const EXIT_USAGE = 2;

/** A failure that is the fault of the command line or the configuration. */
export class UsageError extends Failure {
  override readonly exitCode: number = EXIT_USAGE;
}
