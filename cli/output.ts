const FULL = 1 << 16;
let unsent = '';

/** Queues a line for standard output. The command's end flushes it. */
export function print(line: string): void {
  unsent += `${line}\n`;
}

/** True when a loop that prints should `await flush()`. */
export const outputIsFull = (): boolean => unsent.length >= FULL;

/** Resolves once the system has taken the text, so a slow reader slows the command and does not fill its memory. */
export function flush(): Promise<void> {
  const text = unsent;
  unsent = '';
  if (!text) return Promise.resolve();
  // After an error the stream's listener in main.ts ends the process.
  return new Promise((resolve) => process.stdout.write(text, (error) => error || resolve()));
}
