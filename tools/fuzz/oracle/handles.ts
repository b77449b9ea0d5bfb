import * as zx from "../../../abi/constants";
import { destroy, removeSource } from "./interrupt-state";
import type { Handler, Invocation, Result } from "./invocation";
import type { Handle } from "./objects";
import type { State } from "./state";
import { unspecifiedIf } from "./verdicts";

function close(call: Invocation, model: State, handle: Handle): void {
  const { object } = handle;
  unspecifiedIf(model.afterReport);
  model.handles.remove(handle, call.step.name);
  if (model.waits.some(({ source }) => source.object === object)) model.cite("close-drops-waits");
  model.takeWaits(({ source }) => source === handle);
  if (model.handles.reaches(object)) return;
  if (object.type === "interrupt") {
    destroy(model, object);
    removeSource(model, object);
  } else if (object.type === "timer") {
    if (object.alarm) model.time.cancel(object.alarm);
  } else if (object.type === "port") {
    if (model.takeWaits(({ port }) => port === object).length > 0) model.cite("port-close-drops");
    object.packets = [];
  }
}

function duplicate(call: Invocation, source: Handle): Result {
  const asked = call.narrow("rights");
  const rights = asked === zx.ZX_RIGHT_SAME_RIGHTS ? source.rights : asked;
  call.refuseIf(rights & ~source.rights, zx.ZX_ERR_INVALID_ARGS, "gains-rights");
  return call.returnHandle(() => source.object, rights);
}

export const handleHandlers = {
  zx_handle_close(call, model) {
    if (call.isZero("handle")) call.mustNotGive(zx.ZX_ERR_BAD_HANDLE, "close-invalid");
    else close(call, model, call.handle("handle"));
    return zx.ZX_OK;
  },

  zx_handle_duplicate: (call) => duplicate(call, call.handle("handle", zx.ZX_RIGHT_DUPLICATE)),

  zx_handle_replace(call, model) {
    const source = call.handle("handle");
    const status = call.orRefusal(() => duplicate(call, source));
    close(call, model, source);
    return status;
  },
} satisfies Record<string, Handler>;
