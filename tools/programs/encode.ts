// Programs as scenarios: YAML for people, and the same in one line of JSON for other programs.
import { Document, isScalar, visit } from "yaml";
import type { Layout } from "../../abi/c-type";
import { type ConstantGroup, constantGroups, nameOf } from "../../abi/constant-groups";
import { type Argument, syscallTable } from "../../abi/syscall-table";
import { argumentsOf, type Call, type Datum, type Expectation, type Fields, handleOutput, NOW } from "./program";
import {
  isList,
  layoutOf,
  membersOf,
  type Operand,
  pointersOf,
  type Program,
  returnsStatus,
  type Step,
  impliedSize,
} from "./program";

type Plain = Record<string, unknown>;

const UNITS = [
  ["s", 1_000_000_000n],
  ["ms", 1_000_000n],
  ["us", 1_000n],
] as const;

const hex = (value: bigint): string => `0x${value.toString(16)}`;
const mapValues = <Value>(record: Record<string, Value>, how: (value: Value, key: string) => unknown): Plain =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, how(value, key)]));
const unlessEmpty = (record: Plain): Plain | undefined =>
  Object.values(record).some((value) => value !== undefined) ? record : undefined;

/** Turns steps into plain values. For `people` it uses names and leaves defaults out; otherwise all is in numbers. */
export class Encoder {
  constructor(private readonly people: boolean) {}

  program({ settings, steps }: Program): Plain {
    const kernel = {
      profile: settings.profile,
      syscall_latency: this.duration(settings.syscallLatency),
      enter_latency: this.duration(settings.enterLatency),
      resume_latency: this.duration(settings.resumeLatency),
    };
    return { version: 1, kernel, steps: steps.map((step) => this.step(step)) };
  }

  step(step: Step): Plain {
    if (step.kind === "wait") return { wait: this.duration(step.duration) };
    if (step.kind === "grant") {
      const kind = this.integer(BigInt(step.resourceKind), 4, constantGroups.resourceOptions);
      return {
        grant: { as: step.as, kind, ...mapValues(step.range ?? {}, (bound: bigint) => this.integer(bound, 8)) },
      };
    }
    const after = step.after === undefined ? undefined : this.duration(step.after);
    if (step.kind === "irq") return { irq: { vector: step.vector, asserted: step.asserted, after } };
    const { name, as, thread, repeat, reads, between, expect } = step;
    const backed = Object.entries(reads ?? {}).filter(([pointer]) => typeof step.args[pointer] === "object");
    return {
      call: {
        name,
        ...this.arguments(step),
        reads: unlessEmpty(this.pointees(step, Object.fromEntries(backed))),
        ...{ as, thread, after, repeat },
        between: between?.map(({ entry, action }) => ({ entry, ...this.step(action) })),
        expect: expect && this.expectation(step, expect),
      },
    };
  }

  private duration(nanoseconds: bigint): string {
    const [unit, size] = (this.people && UNITS.find(([, size]) => nanoseconds % size === 0n)) || ["ns", 1n];
    return `${nanoseconds / size}${unit}`;
  }

  private integer(value: bigint, size: number, constants?: ConstantGroup): unknown {
    if (!this.people) return size < 8 && Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    const name = constants && nameOf(value, constants);
    return name?.startsWith("ZX_") ? name : value;
  }

  private operand(operand: Operand, arg: Argument): unknown {
    if (typeof operand === "bigint") {
      if (arg.kind === "value") return this.integer(operand, arg.type.size, arg.constants);
      return this.people && operand > 9n ? hex(operand) : this.integer(operand, 8);
    }
    const { name, offset } = operand;
    const [sign, distance] = offset < 0n ? ["-", -offset] : ["+", offset];
    if (offset === 0n || !this.people) return offset === 0n ? name : `${name}${sign}${distance}`;
    return `${name}${sign}${name === NOW ? this.duration(distance) : distance < 1n << 32n ? distance : hex(distance)}`;
  }

  private arguments(call: Call): Plain {
    const args: Plain = {};
    const buffers: Plain = {};
    for (const arg of argumentsOf(call.name)) {
      const operand = call.args[arg.name] ?? 0n;
      let implied = operand === 0n;
      if (arg.kind === "pointer") {
        const buffer = typeof operand === "object" ? call.buffers[operand.name] : undefined;
        const own = typeof operand === "object" && operand.name === arg.name && operand.offset === 0n;
        const shared = Object.values(call.args).some(
          (other) => other !== operand && typeof other === "object" && other.name === arg.name,
        );
        const isImplied = own && !shared && !buffer?.access && buffer?.size === impliedSize(call, arg);
        if (buffer && typeof operand === "object" && !(isImplied && this.people)) buffers[operand.name] = buffer;
        if (call.as !== undefined && arg === handleOutput(call.name)) implied = isImplied;
      }
      if (!(implied && this.people)) args[arg.name] = this.operand(operand, arg);
    }
    return { args: unlessEmpty(args), buffers: unlessEmpty(buffers) };
  }

  private expectation(call: Call, { result, time, writes, anyOrder, spare }: Expectation): Plain {
    const { returns } = syscallTable[call.name];
    const isStatus = returnsStatus(call);
    const group = isStatus ? constantGroups.status : constantGroups.time;
    return {
      [isStatus ? "status" : "result"]: typeof result === "bigint" ? this.integer(result, returns.size, group) : result,
      time: time === undefined ? undefined : this.integer(time, 8),
      writes: writes && this.pointees(call, writes),
      any_order: anyOrder ? true : undefined,
      spare: anyOrder && spare?.length ? this.pointees(call, { out_entries: spare }).out_entries : undefined,
    };
  }

  private pointees(call: Call, values: Fields): Plain {
    return mapValues(values, (value, name) => {
      const pointer = pointersOf(call.name).find((arg) => arg.name === name);
      const layout = pointer && layoutOf(pointer, call.args);
      if (!layout) throw new Error(`${call.name} has no typed pointer ${name}`);
      return isList(pointer) ? (value as Datum[]).map((item) => this.datum(item, layout)) : this.datum(value, layout);
    });
  }

  private datum(value: Datum | undefined, layout: Layout): unknown {
    if (value === undefined || value === null || typeof value === "string") return value;
    if (typeof value === "bigint") {
      const isTime = layout.kind === "integer" && layout.signed && layout.size === 8;
      return this.integer(value, layout.size, isTime ? constantGroups.time : undefined);
    }
    if (layout.kind === "array") return (value as Datum[]).map((item) => this.datum(item, layout.element));
    const given = [...membersOf(layout)].filter(([name]) => name in value);
    return Object.fromEntries(given.map(([name, type]) => [name, this.datum((value as Fields)[name], type)]));
  }
}

export const toJsonLine = (program: Program): string => `${JSON.stringify(new Encoder(false).program(program))}\n`;

export function toYaml(program: Program, comment: string): string {
  const document = new Document(new Encoder(true).program(program), { aliasDuplicateObjects: false });
  document.commentBefore = comment.replace(/^/gm, " ");
  visit(document, {
    Map(key, node) {
      node.flow = key === "value" && node.items.every(({ value }) => isScalar(value));
    },
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 120 });
}
