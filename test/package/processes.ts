import { execFile } from "node:child_process";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

/** Without what `npm run` sets, which would make every package manager act as this checkout's npm. */
const usersEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cafile|cache)$)/.test(name)),
);

/** Runs commands in `cwd`, with `binFolders` first on the PATH. A failure rejects with all that it printed. */
export function shellIn(cwd: string, ...binFolders: string[]) {
  const env = { ...usersEnvironment, PATH: [...binFolders, process.env.PATH].join(delimiter) };
  return async (command: string, ...args: string[]) => {
    try {
      return (await promisify(execFile)(command, args, { cwd, env })).stdout;
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
    }
  };
}

/** Installs conda-forge's build of a Node release under `parent`, and gives its bin folder. */
export async function installNode(parent: string, version: string) {
  const prefix = join(parent, `node-${version}`);
  await shellIn(parent)("micromamba", "create", "-qy", "-p", prefix, "-c", "conda-forge", `nodejs=${version}`);
  return join(prefix, "bin");
}

/** Installs a package manager, such as `pnpm@10`, under `parent`, and gives its bin folder. */
export async function installManager(parent: string, specifier: string) {
  const prefix = join(parent, specifier.replace(/\W/g, "-"));
  await shellIn(parent)("npm", "install", "--prefix", prefix, "--prefer-offline", "--no-audit", specifier);
  return join(prefix, "node_modules/.bin");
}
