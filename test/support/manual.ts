import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./cli";

const names = ["README.md", ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`)];

/** The text of every page of the manual, by its path from the project's root. */
export const manual = new Map(
  names.filter((name) => name.endsWith(".md")).map((name) => [name, readFileSync(join(root, name), "utf8")]),
);
