// Reads and writes the protocol at the offsets that its declarations give: restructure is too slow for every call.
import { size_t, uint32_t } from "../../../abi/integers";
import { InputError } from "../../text/input-error";
import * as protocol from "../protocol";

export type Hello = ReturnType<typeof protocol.hello.decode>;

export interface Request {
  readonly thread: number;
  readonly name: protocol.CallName;
  readonly args: bigint[];
  readonly usable: number[];
  readonly input: Uint8Array;
}

/** Bytes for the program's memory. */
export interface Write {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

const { offsets: HELLO } = protocol.hello;
const { offsets: REQUEST } = protocol.request;
const { offsets: REPLY } = protocol.reply;
const { offsets: WRITE } = protocol.write;

export function malformed(cause: string): InputError {
  return new InputError(`the program sent a malformed message: ${cause}. Only zircon_host.c may use the channel`);
}

function readRequest(bytes: Buffer): Request {
  const call = bytes.readUInt32LE(REQUEST.call);
  const name = protocol.callNames[call];
  if (name === undefined) throw malformed(`no call has the number ${call}`);
  const args: bigint[] = [];
  const usable: number[] = [];
  for (let index = 0; index < protocol.signatureOf[name].args.length; index++) {
    args.push(bytes.readBigUInt64LE(REQUEST.args + index * size_t.size));
    usable.push(bytes.readUInt32LE(REQUEST.usable + index * uint32_t.size));
  }
  return { thread: bytes.readUInt32LE(REQUEST.thread), name, args, usable, input: bytes.subarray(REQUEST.input) };
}

function checkVersion(version: number): void {
  if (version >= 1 && version <= protocol.PROTOCOL_VERSION) return;
  throw new InputError(
    `the program was built with an SDK of protocol version ${version}, but this zircon-wake speaks versions 1 to ` +
      `${protocol.PROTOCOL_VERSION}. Run "zircon-wake sdk" again and rebuild it`,
  );
}

/** Cuts the program's stream into messages. */
export class MessageReader {
  #rest: Buffer = Buffer.alloc(0);

  constructor(
    private readonly onHello: (hello: Hello) => void,
    private readonly onRequest: (request: Request) => void,
  ) {}

  push(chunk: Buffer): void {
    this.#rest = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    while (this.#rest.length >= uint32_t.size) {
      const bytes = this.#rest;
      const magic = bytes.readUInt32LE();
      const isHello = magic === protocol.HELLO_MAGIC;
      if (!isHello && magic !== protocol.REQUEST_MAGIC) {
        throw malformed(`it starts with the bytes ${bytes.toString("hex", 0, uint32_t.size)}`);
      }
      // Another version's hello may be shorter than ours.
      if (isHello && bytes.length >= HELLO.version + uint32_t.size) checkVersion(bytes.readUInt32LE(HELLO.version));
      const { size } = isHello ? protocol.hello : protocol.request;
      if (bytes.length < size) return;
      this.#rest = bytes.subarray(size);
      if (isHello) this.onHello(protocol.hello.decode(bytes.subarray(0, size)));
      else this.onRequest(readRequest(bytes));
    }
  }

  /** Call it when no more can come. */
  end(): void {
    if (this.#rest.length > 0) throw malformed(`it is cut off at byte ${this.#rest.length}`);
  }
}

export function encodeReply(thread: number, result: number | bigint, writes: readonly Write[]): Buffer {
  const size = writes.reduce((sum, { bytes }) => sum + protocol.write.size + bytes.length, protocol.reply.size);
  const reply = Buffer.allocUnsafe(size);
  reply.writeUInt32LE(thread, REPLY.thread);
  reply.writeUInt32LE(writes.length, REPLY.writes);
  reply.writeBigInt64LE(BigInt(result), REPLY.result);
  let at = protocol.reply.size;
  for (const { address, bytes } of writes) {
    reply.writeBigUInt64LE(address, at + WRITE.address);
    reply.writeBigUInt64LE(BigInt(bytes.length), at + WRITE.size);
    reply.set(bytes, at + protocol.write.size);
    at += protocol.write.size + bytes.length;
  }
  return reply;
}
