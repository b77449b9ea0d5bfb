// Bundles tools/reports/viewer into text, and puts that in the place of bundled-viewer.ts: for tsup, and for Vitest.
import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build, type Plugin, transform } from "esbuild";
import type { BundledViewer } from "./tools/reports/write/page/bundled-viewer";

const FOLDER = "tools/reports/viewer";
const PLACEHOLDER = /[\\/]bundled-viewer\.ts$/;
const SHARED_FILE = "viewer.cjs";

const readText = (...path: string[]): Promise<string> => readFile(join(...path), "utf8");

export async function noticeOf(folder: string): Promise<string> {
  const { name, version } = JSON.parse(await readText(folder, "package.json"));
  const file = (await readdir(folder)).find((file) => /^licen[cs]e/i.test(file));
  if (!file) throw new Error(`${name} is bundled, and has no licence file`);
  return `${name} ${version}\n\n${(await readText(folder, file)).trim()}\n`;
}

async function bundle(): Promise<BundledViewer> {
  const { outputFiles, metafile } = await build({
    entryPoints: [`${FOLDER}/main.ts`],
    ...{ bundle: true, minify: true, target: "es2022", legalComments: "none", write: false, metafile: true },
  });
  const script = outputFiles.map(({ text }) => text).join("");
  if (/<\/script|<!--/i.test(script)) throw new Error("the viewer's script holds text that would end its element");
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  const used = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  const packages = new Set(used.map(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? "."));
  return {
    script,
    scriptHash: createHash("sha256").update(script).digest("base64"),
    style: (await transform(await readText(FOLDER, "style.css"), { loader: "css", minify: true })).code,
    markup: await readText(FOLDER, "markup.html"),
    notices: (await Promise.all([...packages].sort().map(noticeOf))).join("\n\n"),
  };
}

let bundled: Promise<string> | undefined;
const asJson = (): Promise<string> => (bundled ??= bundle().then((viewer) => JSON.stringify(viewer)));
const inlined = async (): Promise<string> => `export const bundledViewer = () => (${await asJson()});`;

/** CommonJS reads the viewer only when a page is asked for. An ES module cannot, and holds it as a string. */
export const viewerForTsup: Plugin = {
  name: "viewer",
  setup({ onLoad, onResolve, initialOptions: { format, outdir = "dist" } }) {
    onResolve({ filter: /^\.\/viewer\.cjs$/ }, () => ({ external: true }));
    onLoad({ filter: PLACEHOLDER }, async () => {
      if (format !== "cjs") return { contents: await inlined() };
      await mkdir(outdir, { recursive: true });
      await writeFile(join(outdir, SHARED_FILE), `module.exports = ${await asJson()};\n`);
      return { contents: `export const bundledViewer = () => require("./${SHARED_FILE}");` };
    });
  },
};

export const viewerForVitest = {
  name: "viewer",
  load: (id: string) => (PLACEHOLDER.test(id) ? inlined() : undefined),
};
