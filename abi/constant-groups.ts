import * as constants from "./constants";
import * as c from "./integers";

export interface Constant {
  readonly name: string;
  readonly value: number | bigint;
}

/** Constants that share a C type and a purpose. */
export interface ConstantGroup {
  readonly type: c.IntegerType;
  readonly members: readonly Constant[];
  /** The bits in which the members are alternatives. Outside it they are flags. */
  readonly enumMask: bigint;
}

const ALL_BITS = -1n;

function group(pattern: RegExp, type: c.IntegerType, enumMask = ALL_BITS): ConstantGroup {
  const members = Object.entries(constants)
    .filter(([name]) => pattern.test(name))
    .map(([name, value]) => ({ name, value }))
    // Bundlers do not agree on the order of a module's exports.
    .sort((a, b) => Math.abs(Number(a.value)) - Math.abs(Number(b.value)));
  return { type, members, enumMask };
}

/** The bits of `zx_resource_create`'s options that hold the kind. */
export const RESOURCE_KIND_MASK = 0xffff;

/** Every constant, in exactly one group. */
export const constantGroups = {
  status: group(/^ZX_(OK|ERR_)/, c.zx_status_t),
  time: group(/^ZX_TIME_/, c.zx_time_t),
  clock: group(/^ZX_CLOCK_/, c.zx_clock_t),
  timerOptions: group(/^ZX_TIMER_SLACK_/, c.uint32_t),
  koid: group(/^ZX_KOID_/, c.zx_koid_t),
  handle: group(/^ZX_HANDLE_/, c.zx_handle_t),
  nameLength: group(/^ZX_MAX_NAME_LEN/, c.size_t),
  objectType: group(/^ZX_OBJ_TYPE_/, c.zx_obj_type_t),
  rights: group(/^ZX_RIGHT_/, c.zx_rights_t, 0n),
  rightSets: group(/^ZX_RIGHTS_/, c.zx_rights_t),
  defaultRights: group(/^ZX_DEFAULT_/, c.zx_rights_t),
  interruptOptions: group(/^ZX_INTERRUPT_(?!(UN)?BIND)/, c.uint32_t, BigInt(constants.ZX_INTERRUPT_MODE_MASK)),
  bindOptions: group(/^ZX_INTERRUPT_(UN)?BIND/, c.uint32_t),
  signals: group(/^ZX_(VIRTUAL_INTERRUPT_|SIGNAL_|USER_SIGNAL_\d|EVENT_SIGNALED|TIMER_SIGNALED)/, c.zx_signals_t, 0n),
  signalSets: group(/_SIGNAL_(ALL|MASK)/, c.zx_signals_t),
  waitOptions: group(/^ZX_WAIT_ASYNC_/, c.uint32_t, 0n),
  portOptions: group(/^ZX_PORT_/, c.uint32_t, 0n),
  packetType: group(/^ZX_PKT_TYPE_/, c.uint32_t),
  resourceOptions: group(/^ZX_RSRC_(KIND|FLAG)_(?!COUNT)/, c.uint32_t, BigInt(RESOURCE_KIND_MASK)),
  resourceKindCount: group(/^ZX_RSRC_KIND_COUNT/, c.uint32_t),
  systemResource: group(/^ZX_RSRC_SYSTEM_/, c.uint64_t),
  infoTopic: group(/^ZX_INFO_/, c.uint32_t),
  suspendOptions: group(/^ZX_SYSTEM_SUSPEND_OPTION_/, c.uint64_t, 0n),
  entryFlags: group(/^ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_/, c.uint32_t, 0n),
} as const;

/** A value by name, as C would spell it: `ZX_OK`, or `ZX_RIGHT_READ|ZX_RIGHT_WAIT|0x40`. */
export function nameOf(value: number | bigint, { members, enumMask }: ConstantGroup): string {
  let unnamed = BigInt(value);
  const names: string[] = [];
  for (const member of members) {
    const bits = BigInt(member.value);
    const isFlag = (bits & ~enumMask) !== 0n;
    const present = isFlag ? (unnamed & bits) !== 0n : enumMask !== 0n && (BigInt(value) & enumMask) === bits;
    if (!present || /_(MASK|DEFAULT)$/.test(member.name)) continue;
    names.push(member.name);
    unnamed &= ~bits;
  }
  if (unnamed !== 0n || names.length === 0) {
    names.push(unnamed === 0n || enumMask === ALL_BITS ? String(unnamed) : `0x${unnamed.toString(16)}`);
  }
  return names.join("|");
}

/** A `zx_status_t` by name; one without a name is its number. */
export function statusName(status: number): string {
  return nameOf(status, constantGroups.status);
}
