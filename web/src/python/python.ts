// The page's end of the worker. Requests are answered in order; a worker that hangs is replaced.

import { Signal } from "../signal";
import type { Requests } from "./requests";

const PATIENCE_MS = 15_000;
const LONG_PATIENCE_MS = 90_000; // for a test, and for finding a document's line breaks
const UNRESPONSIVE_MS = 2_000;

/** The worker was replaced before it answered. The person has been told. */
export class Abandoned extends Error {}

interface Pending {
  message: [string, string];
  resolve(value: never): void;
  reject(error: Error): void;
}

export class Python {
  readonly state = new Signal<"starting" | "ready" | "failed">("starting");
  onRestart = () => {};
  hasDocument = false;
  #worker = this.#start();
  #queue: Pending[] = [];
  #askedAt: number | null = null;
  #watchdog = 0;

  ask<Request extends keyof Requests>(
    request: Request,
    ...values: Parameters<Requests[Request]>
  ): Promise<ReturnType<Requests[Request]>> {
    if (this.state.value === "failed") return Promise.reject(new Abandoned());
    return new Promise((resolve, reject) => {
      this.#queue.push({ message: [request, JSON.stringify(values)], resolve, reject });
      this.#sendNext();
    });
  }

  /** For someone who would rather not wait for the watchdog. */
  restartIfStuck(): void {
    const isStuck = this.#askedAt !== null && performance.now() - this.#askedAt > UNRESPONSIVE_MS;
    if (isStuck || this.state.value === "failed") this.#restart();
  }

  #start(): Worker {
    // A worker from a blob is held to the page's security policy, even on a static host. But in
    // Firefox it cannot load offline, so where there is a service worker, that sets the policy.
    const address = new URL("worker.js", import.meta.url).href;
    const blob = new Blob([`import ${JSON.stringify(address)};`], { type: "text/javascript" });
    const isServed = navigator.serviceWorker?.controller;
    const worker = new Worker(isServed ? address : URL.createObjectURL(blob), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<string>) => this.#receive(data);
    worker.onerror = () => {
      if (this.state.value === "ready") return this.#restart();
      this.#abandon();
      this.state.value = "failed";
    };
    return worker;
  }

  #sendNext(): void {
    const next = this.#queue[0];
    if (!next || this.#askedAt !== null || this.state.value !== "ready") return;
    this.#askedAt = performance.now();
    const [request] = next.message;
    const isSlow = request === "test" || (this.hasDocument && request !== "advance");
    const patience = isSlow ? LONG_PATIENCE_MS : PATIENCE_MS;
    this.#watchdog = setTimeout(() => this.#restart(), patience);
    this.#worker.postMessage(next.message);
  }

  #receive(text: string): void {
    if (text === "ready") {
      this.state.value = "ready";
    } else {
      clearTimeout(this.#watchdog);
      this.#askedAt = null;
      const answer: { value: never; error?: string } = JSON.parse(text);
      const asker = this.#queue.shift();
      if (answer.error === undefined) asker?.resolve(answer.value);
      else asker?.reject(new Error(answer.error));
    }
    this.#sendNext();
  }

  #abandon(): void {
    clearTimeout(this.#watchdog);
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
    this.#askedAt = null;
    for (const asker of this.#queue.splice(0)) asker.reject(new Abandoned());
  }

  #restart(): void {
    this.#abandon();
    this.#worker = this.#start();
    this.state.value = "starting";
    this.onRestart();
  }
}
