import { describeValue } from "./c-type";

/** An `ArrayBuffer`, a `SharedArrayBuffer`, or any view of one. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** The same memory as a `Uint8Array`. A detached buffer has no bytes. */
export function asUint8Array(bytes: Bytes): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  const isView = ArrayBuffer.isView(bytes);
  // The tag, unlike `instanceof`, works across realms and where `SharedArrayBuffer` is not defined.
  if (!isView && !Object.prototype.toString.call(bytes).endsWith("ArrayBuffer]")) {
    throw new TypeError(`expected an ArrayBuffer, a SharedArrayBuffer or a view of one, not ${describeValue(bytes)}`);
  }
  try {
    return isView ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength) : new Uint8Array(bytes);
  } catch {
    return new Uint8Array(0);
  }
}

/** A `DataView` of exactly these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
