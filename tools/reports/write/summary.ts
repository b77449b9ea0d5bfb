// The summary alone, or its comparison with another night's.
import { compare } from "../explain/comparison";
import type { Recording } from "../explain/recording";
import { summarize } from "../explain/summary";
import { JSON_VERSION } from "../layout";
import { comparisonText } from "./comparison-text";
import { jsonString } from "./json";
import { summaryText } from "./summary-text";

/** An object on one line. 64-bit values are strings, and a key with no value is left out. */
function inline(value: unknown): string {
  if (typeof value === "string" || typeof value === "bigint") return jsonString(String(value));
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{ ${members.map(([key, member]) => `"${key}": ${inline(member)}`).join(", ")} }`;
}

/** A line for each figure, then one for each source. */
function* section(name: string, { sources, ...figures }: { readonly sources: readonly object[] }): Generator<string> {
  yield `,\n  "${name}": {\n`;
  for (const [key, value] of Object.entries(figures)) yield `    "${key}": ${inline(value)},\n`;
  yield '    "sources": [';
  for (const [index, source] of sources.entries()) yield `${index > 0 ? "," : ""}\n      ${inline(source)}`;
  yield `${sources.length > 0 ? "\n    " : ""}]\n  }`;
}

export function* writeSummary(recording: Recording, format: "text" | "json", baseline?: Recording): Generator<string> {
  const summary = summarize(recording);
  const before = baseline && summarize(baseline);
  const comparison = before && compare(summary, before);
  if (format === "text") {
    yield* comparison ? comparisonText(comparison, summary, before) : summaryText(summary);
    return;
  }
  yield `{\n  "version": ${JSON_VERSION}`;
  yield* section("summary", summary);
  if (comparison) yield* section("comparison", comparison);
  yield "\n}\n";
}
