// A Web Serial port, on which the steps of Python's download protocol are carried out.

import type { PortStep } from "../python/requests";
import { sleep } from "../signal";

const WRITE_MS = 2_000;
// A reset holds the line in a break, whose echo is one of these. The port goes on working.
const PASSING_ERRORS = ["BreakError", "FramingError", "ParityError", "BufferOverrunError"];

/** Its message is one of the kinds in bs2/loader/failures.py. */
export class PortFailure extends Error {}

export class Line {
  readonly #port: SerialPort;
  #received: number[] = [];
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #reading: Promise<void> = Promise.resolve();
  #isOpen = false;
  #wake = () => {};

  constructor(port: SerialPort) {
    this.#port = port;
  }

  async open(baudRate: number): Promise<void> {
    await this.#port.open({ baudRate }).catch(() => {
      throw new PortFailure("not opened");
    });
    this.#isOpen = true;
    this.#reading = this.#readAll();
  }

  async carryOut(step: PortStep): Promise<number[] | null> {
    if (!this.#isOpen) throw new PortFailure("lost");
    switch (step.kind) {
      case "Signals":
        await this.#port.setSignals({ dataTerminalReady: step.dtr, break: step.in_break });
        return null;
      case "Send":
        await this.write(step.data);
        return null;
      case "Receive":
        return this.read(step.length, step.seconds);
      default:
        await sleep(step.seconds * 1000);
        if (step.kind === "Discard") this.#received = [];
        return null;
    }
  }

  async write(data: number[]): Promise<void> {
    const writer = this.#port.writable?.getWriter();
    if (!writer) throw new PortFailure("lost");
    try {
      const written = writer.write(Uint8Array.from(data)).then(() => true);
      if (!(await Promise.race([written, sleep(WRITE_MS)]))) {
        writer.abort().catch(() => {});
        throw new PortFailure("stuck");
      }
    } finally {
      writer.releaseLock();
    }
  }

  /** So many bytes, or fewer once the time has passed. */
  async read(length: number, seconds: number): Promise<number[]> {
    const giveUp = performance.now() + seconds * 1000;
    while (this.#received.length < length && this.#isOpen && performance.now() < giveUp) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, giveUp - performance.now());
      });
    }
    if (!this.#isOpen && this.#received.length < length) throw new PortFailure("lost");
    return this.#received.splice(0, length);
  }

  async close(): Promise<void> {
    this.#isOpen = false;
    await this.#port.setSignals({ dataTerminalReady: false, break: false }).catch(() => {});
    await this.#reader?.cancel().catch(() => {});
    await this.#reading;
    await this.#port.close().catch(() => {});
  }

  async #readAll(): Promise<void> {
    while (this.#isOpen && this.#port.readable) {
      const reader = this.#port.readable.getReader();
      this.#reader = reader;
      try {
        for (let read = await reader.read(); !read.done; read = await reader.read()) {
          this.#received = this.#received.concat([...read.value]);
          this.#wake();
        }
        break;
      } catch (error) {
        if (!PASSING_ERRORS.includes((error as Error).name)) break;
      } finally {
        reader.releaseLock();
      }
    }
    this.#isOpen = false;
    this.#wake();
  }
}
