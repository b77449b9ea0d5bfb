// One process of a native target, and the blocking exchange of messages with it.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { viewOf } from "../../../abi/bytes";
import { InputError } from "../../text/input-error";
import {
  functionName,
  hello,
  HELLO_MAGIC,
  Kind,
  MAX_PAYLOAD,
  message,
  PROTOCOL_VERSION,
  TARGET_VARIABLE,
} from "./protocol";

const AT = message.offsets;
const STANDARD_ERROR = 2;

/** How a process ended: its exit status, or a signal. */
export type Ending = number | NodeJS.Signals;

type Pipe = [reader: number, writer: number];

/** The kernel calls the target from synchronous code, so reads must block, which those of Node's own pipes do not. */
function blockingPipes(): [Pipe, Pipe] {
  const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  const open = (path: string): Pipe => {
    // Opening one end alone would wait for the other.
    const both = openSync(path, "r+");
    const pipe: Pipe = [openSync(path, "r"), openSync(path, "w")];
    closeSync(both);
    return pipe;
  };
  try {
    const paths = [join(folder, "in"), join(folder, "out")] as const;
    execFileSync("mkfifo", paths);
    return [open(paths[0]), open(paths[1])];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export class Channel {
  /** Set once no more can be exchanged: what the target did wrong, or nothing if it only went away. */
  broken: { misuse?: string } | undefined;
  /** The calls that the target has not yet answered, the innermost last. */
  readonly #calls: number[] = [];
  readonly #child: ChildProcess;
  readonly #exit: Promise<unknown[]>;
  readonly #reader: number;
  readonly #writer: number;
  readonly #incoming = Buffer.alloc(message.size + MAX_PAYLOAD);
  readonly #incomingView = viewOf(this.#incoming);
  readonly #outgoing = Buffer.alloc(message.size + MAX_PAYLOAD);
  readonly #outgoingView = viewOf(this.#outgoing);

  private constructor(path: string) {
    const [[itsReader, writer], [reader, itsWriter]] = blockingPipes();
    [this.#reader, this.#writer] = [reader, writer];
    this.#child = spawn(path, [], {
      // One stream keeps its output in order.
      stdio: ["ignore", STANDARD_ERROR, STANDARD_ERROR, itsReader, itsWriter],
      // Left to itself, UBSan prints its report and goes on, and the campaign would pass.
      env: { ...process.env, [TARGET_VARIABLE]: "1", UBSAN_OPTIONS: ubsanOptions() },
    });
    this.#exit = once(this.#child, "exit");
    closeSync(itsReader);
    closeSync(itsWriter);
  }

  /** Starts the program. If it is no target, the `InputError` says why, in words that follow its name. */
  static async open(path: string): Promise<Channel> {
    const channel = new Channel(path);
    const greeting = channel.#incoming.subarray(0, hello.size);
    const isWhole = readSync(channel.#reader, greeting) === hello.size;
    const { magic, version } = hello.decode(greeting);
    if (isWhole && magic === HELLO_MAGIC && version === PROTOCOL_VERSION) return channel;
    await channel.kill().catch((error: unknown) => {
      const [, cause] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
      throw new InputError(cause ?? String(error));
    });
    if (magic !== HELLO_MAGIC) throw new InputError("it is not a fuzz target; link it with the SDK's wake_target.c");
    throw new InputError(
      `it speaks version ${version} of the protocol, and this zircon-wake only ${PROTOCOL_VERSION}; ` +
        "upgrade zircon-wake, or rebuild it with this one's SDK",
    );
  }

  /** The target's function that is running, or was when it died. */
  get running(): string | undefined {
    return functionName(this.#calls.at(-1));
  }

  /** The first argument of the last message. */
  get argument(): bigint {
    return this.#incomingView.getBigUint64(AT.args, true);
  }

  /** The bytes that followed the last message. They are valid until the next. */
  get payload(): Uint8Array {
    return this.#incoming.subarray(message.size, this.#length);
  }

  /** Sends a message, waits for the next, and returns its kind. */
  exchange(kind: number, now: bigint, racing: boolean, args: readonly (number | bigint)[], text = ""): number {
    if (this.broken) this.fail();
    if (kind !== Kind.RETURN) this.#calls.push(kind);
    const view = this.#outgoingView;
    const size = text === "" ? 0 : this.#outgoing.write(text, message.size);
    view.setUint16(AT.kind, kind, true);
    view.setUint16(AT.racing, Number(racing), true);
    view.setUint32(AT.size, size, true);
    view.setBigInt64(AT.now, now, true);
    for (const [index, arg] of args.entries()) view.setBigUint64(AT.args + 8 * index, BigInt(arg), true);
    try {
      writeSync(this.#writer, this.#outgoing, 0, message.size + size);
    } catch {
      this.fail();
    }
    for (let done = 0; done < message.size || done < this.#length;) {
      if (done === this.#incoming.length) this.failGarbled();
      done += readSync(this.#reader, this.#incoming, done, this.#incoming.length - done, null) || this.fail();
    }
    const answer = this.#incomingView.getUint16(AT.kind, true);
    if (answer === Kind.RETURN) this.#calls.pop();
    return answer;
  }

  /** Gives up on the process, and unwinds the call that was in progress. */
  fail(misuse?: string): never {
    this.broken ??= { misuse };
    throw new Error("the target has gone");
  }

  failGarbled(): never {
    return this.fail("wrote to the fuzzer's channel");
  }

  /** Hangs up, at which a target that is still alive exits. */
  async close(): Promise<Ending> {
    closeSync(this.#writer);
    try {
      const [status, signal] = await this.#exit;
      return (signal ?? status) as Ending;
    } finally {
      closeSync(this.#reader);
    }
  }

  kill(): Promise<Ending> {
    if (this.#child.pid !== undefined) this.#child.kill("SIGKILL");
    return this.close();
  }

  get #length(): number {
    return message.size + this.#incomingView.getUint32(AT.size, true);
  }
}

/** The user's own options come last, and so win. */
function ubsanOptions(): string {
  return ["halt_on_error=1", "print_stacktrace=1", process.env.UBSAN_OPTIONS].filter(Boolean).join(":");
}
