// Starts Python, away from the page's thread, and passes requests to it.

import type { loadPyodide } from "pyodide";
import START from "../../bs2web/worker/start.py";

/** Its format is described in bs2web/building/bundle.py. */
async function fetchBundle(address: string): Promise<[path: string, data: Uint8Array][]> {
  const stream = (await fetch(address)).body?.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let end = bytes.indexOf(10) + 1;
  const index: [string, number][] = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return index.map(([path, size]) => {
    end += size;
    return [path, bytes.subarray(end - size, end)];
  });
}

async function start(): Promise<void> {
  const folder = new URL("python/", import.meta.url).href;
  const bundle = fetchBundle(`${folder}bs2lab.bundle`);
  const pyodide: { loadPyodide: typeof loadPyodide } = await import(`${folder}pyodide.mjs`);
  // Python has no use for the globals of JavaScript, so it is given none.
  const python = await pyodide.loadPyodide({ indexURL: folder, jsglobals: Object.create(null) });
  for (const [path, data] of await bundle) {
    python.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    python.FS.writeFile(path, data);
  }
  python.runPython(START);
  const handle: (request: string, values: string) => string = python.globals.get("start")();
  self.onmessage = ({ data }: MessageEvent<[string, string]>) => self.postMessage(handle(...data));
  self.postMessage("ready");
}

start().catch(reportError);
