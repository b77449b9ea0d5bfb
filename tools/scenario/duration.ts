import type { z } from "zod";
import { ZX_TIME_INFINITE } from "../../abi/constants";
import { parseDuration } from "../text/duration";
import { custom, type Refuse, shown } from "./values";

function readDuration(value: unknown, refuse: Refuse): bigint {
  const result = parseDuration(["string", "bigint", "number"].includes(typeof value) ? String(value) : "");
  return typeof result === "bigint" ? result : refuse(`${shown(value)} ${result}`);
}

export const duration: z.ZodType<bigint> = custom(readDuration);

export const durationOrForever: z.ZodType<bigint> = custom((value, refuse) =>
  typeof value === "string" && /^(forever|infinite)$/i.test(value) ? ZX_TIME_INFINITE : readDuration(value, refuse),
);
