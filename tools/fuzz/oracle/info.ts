import * as zx from "../../../abi/constants";
import { size_t } from "../../../abi/integers";
import { type Fields, infoRecordOf } from "../../programs/program";
import type { Handler, Invocation } from "./invocation";
import { OBJECT_TYPES } from "./objects";
import { unspecifiedIf } from "./verdicts";

/** Each checks the handle, and gives the topic's record. */
const TOPICS: Record<number, (call: Invocation) => Fields | undefined> = {
  [zx.ZX_INFO_HANDLE_VALID]: (call) => void call.handle("handle"),

  [zx.ZX_INFO_HANDLE_BASIC](call) {
    const { object, rights } = call.handle("handle");
    call.output = { rule: "handle-info" };
    const type = BigInt(OBJECT_TYPES[object.type].id);
    return {
      koid: object.name,
      rights: BigInt(rights),
      type,
      related_koid: 0n,
      reserved: 0n,
      padding1: [0n, 0n, 0n, 0n],
    };
  },

  [zx.ZX_INFO_INTERRUPT](call) {
    call.output = { rule: "interrupt-info" };
    return { options: BigInt(call.object("handle", "interrupt", zx.ZX_RIGHT_INSPECT).options) };
  },

  [zx.ZX_INFO_RESOURCE](call) {
    const { kind, exclusive, range, label } = call.object("handle", "resource", zx.ZX_RIGHT_INSPECT);
    call.output = { rule: "resource-info" };
    const flags = BigInt(exclusive ? zx.ZX_RSRC_FLAG_EXCLUSIVE : 0);
    return { kind: BigInt(kind), flags, base: range?.base ?? 0n, size: range?.size ?? 0n, name: label };
  },
};

export const infoHandlers = {
  zx_object_get_info(call) {
    const topic = call.narrow("topic");
    const read = TOPICS[topic];
    unspecifiedIf(!read && call.wouldRefuse(() => call.handle("handle")));
    if (!read) return call.refuse(zx.ZX_ERR_NOT_SUPPORTED, "unknown-topic");
    const record = read(call);
    if (!record) return zx.ZX_OK;
    const { size } = infoRecordOf(topic);
    const fits = call.wide("size") >= size;
    if (fits) call.copyOut("buffer", size, record);
    else call.output = { rule: "small-buffer" };
    call.copyOutUnlessNull("actual", size_t.size, fits ? 1n : 0n);
    call.copyOutUnlessNull("avail", size_t.size, 1n);
    call.refuseIf(!fits, zx.ZX_ERR_BUFFER_TOO_SMALL, "small-buffer");
    return zx.ZX_OK;
  },
} satisfies Record<string, Handler>;
