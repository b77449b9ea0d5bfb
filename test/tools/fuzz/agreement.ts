import { expect } from "vitest";
import * as ours from "../../../index";
import { describeFailure } from "../../../tools/fuzz/describe";
import { Runner } from "../../../tools/programs/run";

const runner = new Runner(ours);

/** Our kernel must do what the oracle has predicted. */
export function expectAgreement(program) {
  const finding = runner.run(program);
  if (finding) expect.fail(describeFailure({ program, finding }).join("\n"));
}
