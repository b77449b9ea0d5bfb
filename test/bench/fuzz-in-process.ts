// The programs of a campaign on our kernel, in a plain loop with no worker: what `fuzz.js` measures isolation against.
import * as ours from "../../index";
import { count } from "../../tools/fuzz/describe";
import { STRICT } from "../../tools/fuzz/oracle/plan";
import { Schedule } from "../../tools/fuzz/schedule";
import { Runner } from "../../tools/programs/run";

const [schedule, runner] = [new Schedule("rfc", 1), new Runner(ours)];
let calls = 0;
for (let run = 0; run < Number(process.argv[2]); run++) {
  if (runner.run(schedule.program(run, STRICT), () => calls++)) throw new Error(`run ${run + 1} failed`);
}
console.log(`${count(calls)} calls`);
