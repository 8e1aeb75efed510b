import type { Facts, PlanRequest } from './facts.js';

/** A thread that answers each request with `factsOf`. It calls `answer` with nothing if it fails. */
export type StartThread = (answer: (facts: Facts | undefined) => void) => {
  postMessage(request: PlanRequest): void;
  terminate(): unknown;
};

interface Job {
  readonly request: PlanRequest;
  resolve(facts: Facts | undefined): void;
}

/** A plan that takes this long, while a later text of its file waits, is given up. */
const PATIENCE_MS = 5000;

/** Plans programs on another thread, one at a time, so that a large one never holds up typing. */
export class Planner {
  private thread: ReturnType<StartThread> | undefined;
  private running: Job | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly waiting = new Map<string, Job>();

  constructor(private readonly startThread: StartThread) {}

  /** Gives nothing if the program cannot be planned, or a later text of the same file overtakes it. */
  plan(request: PlanRequest): Promise<Facts | undefined> {
    return new Promise((resolve) => {
      this.waiting.get(request.file)?.resolve(undefined);
      this.waiting.set(request.file, { request, resolve });
      if (!this.running) this.next();
      else if (this.running.request.file === request.file) this.timer ??= setTimeout(() => this.finish(), PATIENCE_MS);
    });
  }

  private finish(facts?: Facts): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!facts) {
      this.thread?.terminate();
      this.thread = undefined;
    }
    this.running?.resolve(facts);
    this.next();
  }

  private next(): void {
    [this.running] = this.waiting.values();
    if (!this.running) return;
    this.waiting.delete(this.running.request.file);
    const thread = this.thread ?? this.startThread((facts) => thread === this.thread && this.finish(facts));
    this.thread = thread;
    thread.postMessage(this.running.request);
  }
}
