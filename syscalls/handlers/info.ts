import * as zx from "../../abi/constants";
import { size_t } from "../../abi/integers";
import { zx_info_handle_basic_t, zx_info_interrupt_t, zx_info_resource_t } from "../../abi/structs";
import type { HandleTable } from "../../kernel/objects/handles";
import { Interrupt } from "../../kernel/objects/interrupt";
import { type Handle, KernelObject } from "../../kernel/objects/object";
import { Resource } from "../../kernel/objects/resource";
import { type Handlers, NULL } from "../handler";

function basicInfo({ object: { koid, type }, rights }: Handle): Uint8Array {
  const related_koid = zx.ZX_KOID_INVALID;
  return zx_info_handle_basic_t.encode({ koid, rights, type, related_koid, reserved: 0, padding1: [0, 0, 0, 0] });
}

function resourceInfo({ range, name }: Resource): Uint8Array {
  const bytes = zx_info_resource_t.encode({
    ...range,
    flags: range.exclusive ? zx.ZX_RSRC_FLAG_EXCLUSIVE : 0,
    name: "",
  });
  bytes.set(name, zx_info_resource_t.offsets.name);
  return bytes;
}

/** The record of a topic or, where there is none to write, the status of the call. */
function recordOf(handles: HandleTable, value: number, topic: number): Uint8Array | number {
  if (topic === zx.ZX_INFO_INTERRUPT) {
    const interrupt = handles.get(value, Interrupt, zx.ZX_RIGHT_INSPECT);
    return typeof interrupt === "number" ? interrupt : zx_info_interrupt_t.encode(interrupt.object);
  }
  if (topic === zx.ZX_INFO_RESOURCE) {
    const resource = handles.get(value, Resource, zx.ZX_RIGHT_INSPECT);
    return typeof resource === "number" ? resource : resourceInfo(resource.object);
  }
  const handle = handles.get(value, KernelObject);
  if (typeof handle === "number") return handle;
  if (topic === zx.ZX_INFO_HANDLE_BASIC) return basicInfo(handle);
  return topic === zx.ZX_INFO_HANDLE_VALID ? zx.ZX_OK : zx.ZX_ERR_NOT_SUPPORTED;
}

export const infoHandlers: Handlers<"zx_object_get_info"> = {
  zx_object_get_info({ handles, memory: { copy } }, value, topic, buffer, size, actual, avail) {
    const record = recordOf(handles, value, topic);
    if (typeof record === "number") return record;

    const fits = size >= record.length;
    let status = fits ? copy.toUser(buffer, record) : zx.ZX_OK;
    if (status === zx.ZX_OK && actual !== NULL) status = copy.integerToUser(actual, size_t, fits ? 1n : 0n);
    if (status === zx.ZX_OK && avail !== NULL) status = copy.integerToUser(avail, size_t, 1n);
    return status === zx.ZX_OK && !fits ? zx.ZX_ERR_BUFFER_TOO_SMALL : status;
  },
};
