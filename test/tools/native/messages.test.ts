import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MessageReader } from "../../../tools/native/exec/messages";
import * as protocol from "../../../tools/native/protocol";
import { InputError } from "../../../tools/text/input-error";
import { root } from "../../support/cli";

const hello = protocol.hello.encode({ magic: protocol.HELLO_MAGIC, version: 1, pid: 7, futex_syscall: 202 });

function request(call: number) {
  const bytes = Buffer.alloc(protocol.request.size);
  bytes.write("ZXWR");
  bytes.writeUInt32LE(call, protocol.request.offsets.call);
  return bytes;
}

function read(chunks: Uint8Array[]) {
  const messages: unknown[] = [];
  const reader = new MessageReader(
    ({ pid }) => messages.push(pid),
    ({ name }) => messages.push(name),
  );
  for (const chunk of chunks) reader.push(Buffer.from(chunk));
  reader.end();
  return messages;
}

test("messages read the same wherever the stream is cut", () => {
  const stream = Buffer.concat([hello, request(3), request(19)]);
  for (let cut = 0; cut <= stream.length; cut++) {
    expect(read([stream.subarray(0, cut), stream.subarray(cut)])).toEqual([
      7,
      "zx_interrupt_trigger",
      "zx_host_resource",
    ]);
  }
});

test("a call without a number is refused", () => {
  expect(() => read([hello, request(200)])).toThrow("no call has the number 200");
});

test("any stream gives messages or a clear refusal", () => {
  const piece = fc.oneof(fc.constant(hello), fc.nat(40).map(request), fc.uint8Array({ maxLength: 200 }));
  const chunk = fc.tuple(piece, fc.option(fc.nat(200))).map(([bytes, end]) => bytes.subarray(0, end ?? undefined));
  const property = fc.property(fc.array(chunk), (chunks) => {
    try {
      expect(read(chunks).length).toBeLessThanOrEqual(Buffer.concat(chunks).length / hello.length);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 272, numRuns: 500 });
});

test.each([1, 2])("each call keeps the number that it has in the frozen runtime of protocol version %i", (version) => {
  const runtime = readFileSync(join(root, `fixtures/formats/zircon_host-v${version}.c`), "utf8");
  const stubs = [...runtime.matchAll(/(zx_\w+)\(.*\{\n.*\n {2}begin_call\(&call, (\d+)\)/g)];
  expect(stubs.length).toBeGreaterThanOrEqual(19);
  expect(stubs.map(([, , number]) => protocol.callNames[Number(number)])).toEqual(stubs.map(([, name]) => name));
});
