// The rules that the oracle holds a kernel to, each in one sentence and with its source. The handlers cite them by name.
// A name is part of a finding's identity, so it stays as it is when the sentence is reworded.

/** `zircon` is Zircon's source code, and `assumed` marks what neither that nor the RFC told us. */
export type RuleSource = "rfc" | "zircon" | "assumed";

export interface Rule {
  /** The same for every finding that breaks this rule in the same call and argument. */
  id: string;
  /** One sentence, without its full stop. */
  text: string;
  source: RuleSource;
}

/** In the text, `{argument}` and `{right}` stand for those of the check. */
export interface Statement extends Omit<Rule, "id"> {
  /** The rule of which this is a special case. A break of either is the same bug. */
  caseOf?: string;
}

export const rfc = (text: string): Statement => ({ text, source: "rfc" });
export const zircon = (text: string): Statement => ({ text, source: "zircon" });
export const assumed = (text: string): Statement => ({ text, source: "assumed" });
