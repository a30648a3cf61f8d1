/** The page's side of the worker. */
import type { Answer, Request } from "./worker.js";

function failure(text: string): Answer {
  return { status: 1, output: "", error: { text }, notices: [], statistics: {}, trace: "" };
}

export class Runner {
  #worker?: Worker;
  #settle?: (answer: Answer) => void;

  /** The library keeps the time limit itself, but a layout does not, so `patience` ends the worker. */
  ask(request: Request, patience: number): Promise<Answer> {
    this.stop("Stopped.");
    const worker = (this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
    const timer = setTimeout(() => this.stop("The time is up; raise the limit."), patience * 1000);
    return new Promise((resolve) => {
      this.#settle = (answer): void => {
        clearTimeout(timer);
        this.#settle = undefined;
        resolve(answer);
      };
      worker.onmessage = (event: MessageEvent<Answer>): void => this.#settle?.(event.data);
      worker.onerror = (event): void => this.stop(`The worker has failed: ${event.message ?? "it did not load"}`);
      worker.postMessage(request);
    });
  }

  stop(reason: string): void {
    if (!this.#settle) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#settle(failure(reason));
  }
}
