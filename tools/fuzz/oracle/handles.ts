import * as zx from "../../../abi/constants";
import { size_t, zx_signals_t } from "../../../abi/integers";
import { zx_info_handle_basic_t } from "../../../abi/structs";
import { destroy, removeSource } from "./interrupt-state";
import type { Handler } from "./invocation";
import { OBJECT_TYPES } from "./objects";
import { unspecifiedIf, refusalOf, refuseIf } from "./verdicts";

export const handleHandlers = {
  zx_handle_close(call, model) {
    if (call.isZero("handle")) return zx.ZX_OK;
    const handle = call.handle("handle");
    const { object } = handle;
    unspecifiedIf(model.afterReport);
    model.handles.remove(handle);
    if (object.type === "interrupt" && !model.handles.reaches(object)) {
      destroy(model, object);
      removeSource(model, object);
    }
    return zx.ZX_OK;
  },

  zx_handle_duplicate(call) {
    const source = call.handle("handle", zx.ZX_RIGHT_DUPLICATE);
    const asked = call.narrow("rights");
    const rights = asked === zx.ZX_RIGHT_SAME_RIGHTS ? source.rights : asked;
    refuseIf(rights & ~source.rights, zx.ZX_ERR_INVALID_ARGS);
    return call.returnHandle(() => source.object, rights);
  },

  zx_object_get_info(call) {
    const topic = call.narrow("topic");
    const known = topic === zx.ZX_INFO_HANDLE_VALID || topic === zx.ZX_INFO_HANDLE_BASIC;
    unspecifiedIf(!known && refusalOf(() => call.handle("handle")));
    refuseIf(!known, zx.ZX_ERR_NOT_SUPPORTED);
    const { object, rights } = call.handle("handle");
    if (topic === zx.ZX_INFO_HANDLE_VALID) return zx.ZX_OK;
    const fits = call.wide("size") >= zx_info_handle_basic_t.size;
    if (fits) {
      call.copyOut("buffer", zx_info_handle_basic_t.size, {
        koid: object.name,
        rights: BigInt(rights),
        type: BigInt(OBJECT_TYPES[object.type].id),
        related_koid: 0n,
        reserved: 0n,
        padding1: [0n, 0n, 0n, 0n],
      });
    }
    call.copyOutUnlessNull("actual", size_t.size, fits ? 1n : 0n);
    call.copyOutUnlessNull("avail", size_t.size, 1n);
    return fits ? zx.ZX_OK : zx.ZX_ERR_BUFFER_TOO_SMALL;
  },

  zx_object_wait_one(call, { handles }) {
    const wouldFault = !call.isZero("observed") && call.room("observed", "out") < zx_signals_t.size;
    unspecifiedIf(wouldFault && refusalOf(() => call.handle("handle", zx.ZX_RIGHT_WAIT)));
    const handle = call.handle("handle", zx.ZX_RIGHT_WAIT);
    // Only an interrupt has the right to wait, and only a virtual one has signals that are specified.
    const interrupt = call.object("handle", "interrupt");
    unspecifiedIf(interrupt.vector !== undefined);
    const wanted = (call.narrow("signals") & zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED) !== 0;
    const { timesUntriggered } = interrupt;
    const signals = (): number => (interrupt.untriggered ? zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED : 0);
    const end = (status: number, observed?: number): number => {
      call.copyOutUnlessNull("observed", zx_signals_t.size, observed === undefined ? null : BigInt(observed));
      return status;
    };
    return {
      attempt() {
        if (!handles.live.includes(handle)) {
          // The last close also destroys, which sets a signal before or after the wait ends.
          const observed = handles.reaches(interrupt) ? signals() | zx.ZX_SIGNAL_HANDLE_CLOSED : undefined;
          return end(zx.ZX_ERR_CANCELED, observed);
        }
        if (wanted && interrupt.untriggered) return end(zx.ZX_OK, signals());
        return wanted && interrupt.timesUntriggered > timesUntriggered ? end(zx.ZX_OK) : undefined;
      },
      deadline: call.wide("deadline"),
      timeout: () => end(zx.ZX_ERR_TIMED_OUT, signals()),
    };
  },
} satisfies Record<string, Handler>;
