// What the build does so that the command starts fast. Most of its time goes to loading code.
import type { Options } from "tsup";
import type { Plugin } from "esbuild";
import { noticeOf, viewerForTsup } from "./viewer.config";

/** Modules that take milliseconds to load, and that many runs never use. */
const SELDOM_USED = /^(commander|fflate\/browser|node:(net|os|tty|v8))$/;

/** Loads each of those modules when one of its exports is first used. */
const loadOnUse: Plugin = {
  name: "load-on-use",
  setup({ onLoad, onResolve }) {
    const namespace = "on-use";
    onResolve({ filter: SELDOM_USED }, ({ path, namespace: from }) =>
      from === namespace ? { external: true } : { path, namespace, sideEffects: false },
    );
    // An import copies a module's own keys at once, but keeps its prototype.
    onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `let loaded;
        const get = (_, key) => (key === "__esModule" ? undefined : (loaded ??= require("${path}"))[key]);
        module.exports = Object.create(new Proxy({}, { get }));`,
    }));
  },
};

/** Finding a package takes longer than running a small one, so the one that every run needs is bundled. */
const BUNDLED = "restructure";

export const fastStart = {
  esbuildPlugins: [loadOnUse, viewerForTsup],
  noExternal: [SELDOM_USED, BUNDLED],
  minify: true,
  removeNodeProtocol: false,
  banner: { js: `/*! This file holds ${await noticeOf(`node_modules/${BUNDLED}`)}*/` },
} satisfies Options;
