// Bundles the page and its worker, and gathers the licences of what went into them.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const [site] = process.argv.slice(2);
const { metafile } = await build({
  entryPoints: {
    index: "src/index.html",
    icon: "src/icon.svg",
    style: "src/styles/index.css",
    page: "src/main.ts",
    worker: "src/python/worker.ts",
    app: "src/app.webmanifest",
    "service-worker": "src/service-worker.ts",
  },
  loader: { ".html": "copy", ".svg": "copy", ".webmanifest": "copy", ".py": "text" },
  outdir: site,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  logLevel: "warning",
});

const folders = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const notices = [...new Set(folders)].map(
  (folder) =>
    `== ${folder.replace("node_modules/", "")}\n\n${readFileSync(join(folder, "LICENSE"))}`,
);
writeFileSync(join(site, "licences.txt"), notices.join("\n"));
