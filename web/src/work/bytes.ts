// Between bytes and text. Python detects a file's encoding: see bs2web/work.py.

import type { WorkFile } from "./work";

const WINDOWS_1252 = new TextDecoder("windows-1252").decode(Uint8Array.from(Array(256).keys()));

export function bytesOf(file: WorkFile): Uint8Array<ArrayBuffer> {
  const text = asEightBit(file);
  return text === null ? new TextEncoder().encode(file.text) : fromLatin1(text);
}

/** A character for each byte; null if the file is UTF-8, or Windows-1252 cannot hold its text. */
export function asEightBit({ text, encoding }: WorkFile): string | null {
  if (encoding === "utf-8") return null;
  const byteFor = (sign: string) => String.fromCharCode(WINDOWS_1252.indexOf(sign));
  const bytes = text.replace(/[\u0100-\uffff]/g, byteFor);
  return bytes.includes("\uffff") ? null : bytes;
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
