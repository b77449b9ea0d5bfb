// The scenario of one run. The workers play the same text that a failure is saved as, so a replay cannot differ.
import { stringify } from "yaml";
import type { ProfileName } from "../../../kernel/profile";
import type { Scenario } from "../../scenario/scenario";

type Mapping = Map<string, unknown>;

const isMapping = (value: unknown): value is Mapping => value instanceof Map;

/** Removes a key, whatever its letter case, and gives its value. */
function take(mapping: Mapping, name: string): unknown {
  const key = [...mapping.keys()].find((each) => each.toLowerCase() === name) ?? name;
  const value = mapping.get(key);
  mapping.delete(key);
  return value;
}

/** True if there was one. */
function dropExpectations(value: unknown): boolean {
  if (!isMapping(value) && !Array.isArray(value)) return false;
  const hadOne = isMapping(value) && take(value, "expect") !== undefined;
  return [...value.values()].map(dropExpectations).includes(true) || hadOne;
}

/** The user's scenario, if any, without what an added pulse would make wrong: its expectations and its placement. */
export class ScenarioText {
  readonly hadExpectations: boolean;
  readonly #top: Mapping;

  constructor(scenario: Scenario | undefined, profile: ProfileName | undefined) {
    const top = scenario ? (structuredClone(scenario.document.value) as Mapping) : new Map([["version", 1]]);
    this.#top = top;
    take(top, "placement");
    const [, steps] = [...top].find(([key]) => key.toLowerCase() === "steps") ?? [];
    this.hadExpectations = dropExpectations(steps);
    if (profile === undefined) return;
    const given = take(top, "kernel");
    const kernel: Mapping = isMapping(given) ? given : new Map<string, unknown>();
    take(kernel, "profile");
    this.#top.set("kernel", kernel.set("profile", profile));
  }

  /** `placement` is a schedule. */
  write(placement?: string): string {
    return stringify(new Map([...this.#top, ["placement", placement]]), { lineWidth: 0 });
  }
}
