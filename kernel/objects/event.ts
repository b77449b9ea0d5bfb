import { ZX_DEFAULT_EVENT_RIGHTS, ZX_EVENT_SIGNAL_MASK, ZX_OBJ_TYPE_EVENT } from "../../abi/constants";
import { KernelObject } from "./object";

/** Nothing but signals, which programs set and clear. */
export class EventObject extends KernelObject {
  readonly type = ZX_OBJ_TYPE_EVENT;
  readonly defaultRights = ZX_DEFAULT_EVENT_RIGHTS;
  override readonly userSignals = ZX_EVENT_SIGNAL_MASK;
}
