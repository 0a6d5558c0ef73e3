// A project in an address: `#work=1.` and its JSON, deflated, in base64url. No server sees a fragment.

import { fromLatin1, latin1 } from "./bytes";
import { type Contents, contentsOf, FORMAT } from "./work";

const PREFIX = "#work=";
const MOST_BYTES = 4_000_000;

export function isLink(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export async function linkTo({ target, files, document }: Contents): Promise<string> {
  const json = new Blob([JSON.stringify({ target, files, document })]);
  if (json.size > MOST_BYTES) throw new Error("these files are too long for a link");
  const packed = json.stream().pipeThrough(new CompressionStream("deflate-raw"));
  const base64 = btoa(latin1(new Uint8Array(await new Response(packed).arrayBuffer())));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.origin}${location.pathname}${PREFIX}${FORMAT}.${code}`;
}

export async function readLink(fragment: string): Promise<Contents> {
  const [format, code = ""] = fragment.slice(PREFIX.length).split(".");
  if (Number(format) > FORMAT) throw new Error("This link is from a newer bs2lab than this one.");
  let json: unknown;
  try {
    json = JSON.parse(await inflated(code));
  } catch {
    throw new Error("This link cannot be read. Perhaps its end was cut off.");
  }
  try {
    return contentsOf(json);
  } catch (error) {
    throw new Error(`This link is not opened: ${(error as Error).message}.`);
  }
}

async function inflated(code: string): Promise<string> {
  const packed = new Blob([fromLatin1(atob(code.replaceAll("-", "+").replaceAll("_", "/")))]);
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const chunks = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > MOST_BYTES) throw new Error("it unpacks to too much");
    chunks.push(read.value);
  }
  return new Blob(chunks).text();
}
