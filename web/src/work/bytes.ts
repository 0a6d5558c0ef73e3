// Between bytes and text. Python detects a file's encoding: see bs2web/work.py.

import type { WorkFile } from "./work";

export function bytesOf({ text, encoding }: WorkFile): Uint8Array<ArrayBuffer> {
  const isEightBit = encoding !== "utf-8" && !/[\u0100-\uffff]/.test(text);
  return isEightBit ? fromLatin1(text) : new TextEncoder().encode(text);
}

/** TextDecoder's "latin1" is really Windows-1252, which would change some bytes. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return text;
}

export function fromLatin1(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
