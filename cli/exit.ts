export const EXIT = { success: 0, failed: 1, badInput: 2, undecided: 3 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** A bad command line, or a file that cannot be read or understood. `place` is `FILE` or `FILE:LINE`. */
export class InputError extends Error {
  readonly place: string | undefined;
  readonly hint: string | undefined;

  constructor(message: string, details: { place?: string; hint?: string } = {}) {
    super(message);
    this.place = details.place;
    this.hint = details.hint;
  }
}

/** Ends the command. Whoever throws it has already said why. */
export class Stop extends Error {
  constructor(readonly code: ExitCode) {
    super(`exit status ${code}`);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
