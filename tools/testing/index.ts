// `zircon-wake/testing`: runs asynchronous power code in simulated time, once or for every race with its suspends.
export * from "../../kernel/time/duration";
export { DeadlockError } from "../../syscalls/raw-api";
export type { AsyncClient, AsyncSource } from "./async-client";
export { explore, ExploreError, type ExploreOptions } from "./explore";
export type { Signal } from "./injector";
export { type AsyncSyscalls, simulate, type Simulation, type SimulationOptions, type Test } from "./simulation";
