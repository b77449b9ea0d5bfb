import type { Profile } from "../profile";
import type { Clock } from "../time/clock";
import type { WakeSources } from "../wake/wake-sources";

/** What an object needs of the kernel that it lives in. */
export interface KernelServices {
  readonly clock: Clock;
  readonly profile: Profile;
  readonly wakeSources: WakeSources;
  nextKoid(): bigint;
}
