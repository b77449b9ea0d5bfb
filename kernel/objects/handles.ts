import { ZX_ERR_ACCESS_DENIED, ZX_ERR_BAD_HANDLE, ZX_ERR_WRONG_TYPE, ZX_RIGHT_NONE } from "../../abi/constants";
import type { Handle, KernelObject } from "./object";

type ObjectClass<Target> = abstract new (...args: never[]) => Target;

/** The handles of one process. */
export class HandleTable {
  readonly #handles = new Map<number, Handle>();

  constructor(private readonly nextValue: () => number) {}

  add(object: KernelObject, rights = object.defaultRights): number {
    let value = this.nextValue();
    while (this.#handles.has(value)) value = this.nextValue();
    this.#handles.set(value, { object, rights });
    object.handleCount++;
    return value;
  }

  /** The handle, or the status that refuses it. */
  get<Target extends KernelObject>(
    value: number,
    type: ObjectClass<Target>,
    rights = ZX_RIGHT_NONE,
  ): Handle<Target> | number {
    const handle = this.#handles.get(value);
    if (!handle) return ZX_ERR_BAD_HANDLE;
    if (!(handle.object instanceof type)) return ZX_ERR_WRONG_TYPE;
    return (handle.rights & rights) === rights ? (handle as Handle<Target>) : ZX_ERR_ACCESS_DENIED;
  }

  /** False if there is no such handle. */
  close(value: number): boolean {
    const handle = this.#handles.get(value);
    handle?.object.onHandleClosed(handle);
    return this.#handles.delete(value);
  }
}
