const TICK_MS = 20;

export const pause = (milliseconds = 0): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Shares out one run's time. */
export class Clock {
  private readonly started = performance.now();
  private readonly controller = new AbortController();
  /** Fires when the run is over. */
  readonly signal: AbortSignal = this.controller.signal;

  constructor(readonly timeoutMs: number) {}

  get elapsed(): number {
    return performance.now() - this.started;
  }

  get timedOut(): boolean {
    return this.elapsed >= this.timeoutMs;
  }

  get isOver(): boolean {
    return this.signal.aborted || this.timedOut;
  }

  stop(): void {
    this.controller.abort();
  }

  /**
   * Runs `task` with a signal that fires after about so long, or at the end of the run.
   * Time in which the thread is held up, as by the compiler, is not charged to it.
   */
  async slice<T>(milliseconds: number, task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    let left = milliseconds;
    const timer = setInterval(() => {
      left -= TICK_MS;
      if (left <= 0 || this.isOver) controller.abort();
    }, TICK_MS);
    try {
      return await task(controller.signal);
    } finally {
      clearInterval(timer);
    }
  }

  /** Waits, in the same manner, for so long or until `isDone`. */
  wait(milliseconds: number, isDone: () => boolean): Promise<void> {
    return this.slice(milliseconds, async (signal) => {
      while (!signal.aborted && !isDone()) await pause(2);
    });
  }
}
