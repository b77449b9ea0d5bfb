import { ZX_OK } from "../../../../index";
import { withCalls } from "../wrappers";

export const SUSPEND = "zx_system_suspend_enter";

/** Each is a target. `rules` has the rule that it breaks, or several if it breaks them all. */
export const plantedBugs = new Map<string, ReturnType<typeof withCalls> & { rules: string[]; profile: string }>();

export function plantTarget(name, rules, target, profile = "rfc") {
  if (plantedBugs.has(name)) throw new Error(`two bugs are called ${name}`);
  plantedBugs.set(name, { ...target, rules: [rules].flat(), profile });
}

export const plant = (call, what, rules, replacement) =>
  plantTarget(`${call}: ${what}`, rules, withCalls({ [call]: replacement }));

/** Where `applies` holds and the kernel refuses with `status`, the call gives `instead`. */
export function misjudge(call, what, rules, status, applies: (args, context) => unknown = () => true, instead = ZX_OK) {
  plant(call, what, rules, (args, real, context) => {
    const concerned = applies(args, context);
    const result = real();
    return concerned && result === status ? instead : result;
  });
}

/** The call acts as if it had been given what `change` returns. */
export const misread = (call, what, rules, change) =>
  plant(call, what, rules, (args, real, context) => real(change(args, context) || {}));

/** `act` follows each call that succeeds. */
export const afterward = (call, what, rules, act) =>
  plant(call, what, rules, (args, real, context) => {
    const status = real();
    if (status === ZX_OK) act(args, context);
    return status;
  });
