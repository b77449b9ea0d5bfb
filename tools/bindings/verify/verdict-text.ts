import { plural, printable } from "../../text/printable";
import type { Findings } from "./compare";
import type { Verdict } from ".";

/** A family with more names than this is written as `ZX_ERR_*` where all of them would be listed. */
const LARGEST_SPELLED_OUT = 4;

const familyOf = (name: string): string => /^ZX_[A-Z]+_/.exec(name)?.[0] ?? name;

function abbreviate(names: string[], { checked, unchecked, absent }: Findings): string[] {
  const sizeIn = (list: string[], family: string): number => list.filter((name) => familyOf(name) === family).length;
  const shortened = names.map((name) => {
    const family = familyOf(name);
    const size = sizeIn(names, family);
    const whole = size === sizeIn([...checked, ...unchecked, ...absent], family);
    return whole && size > LARGEST_SPELLED_OUT ? `${family}*` : name;
  });
  return [...new Set(shortened)];
}

const line = (title: string, names: string[]): string[] => (names.length > 0 ? [`${title}: ${names.join(", ")}`] : []);

export const differencesOf = (verdict: Verdict): string[] =>
  Object.values(verdict).flatMap(({ differences }) => differences);

/** The outcome, each difference, and then which names were checked and which were not. */
export function verdictText(header: string, verdict: Verdict): string {
  const kinds = Object.entries(verdict);
  const differences = differencesOf(verdict);
  const unchecked = kinds.flatMap(([, findings]) => findings.unchecked);
  const complete = unchecked.length === 0 && kinds.every(([, { absent }]) => absent.length === 0);
  const match = complete ? "matches the ABI" : "matches the ABI in what was checked";
  const { structs, constants, ...others } = verdict;
  const counted = [structs.checked.join(", ") || "no struct", plural(constants.checked.length, "constant")];
  return [
    `${printable(header)} ${differences.length === 0 ? match : `has ${plural(differences.length, "difference")}`}`,
    ...differences.map((difference) => `  ${difference}`),
    `Checked ${counted.join(" and ")}.`,
    ...Object.entries({ constants, ...others }).flatMap(([kind, findings]) =>
      line(`Checked ${kind}`, abbreviate(findings.checked, findings)),
    ),
    ...line("Not checked", unchecked),
    ...kinds.flatMap(([kind, findings]) => line(`Absent ${kind}`, abbreviate(findings.absent, findings))),
    "",
  ].join("\n");
}
