// restructure ships no types. These are the few that we use.
declare module "restructure" {
  export class DecodeStream {
    constructor(bytes: Uint8Array);
    readonly view: DataView;
    pos: number;
    readBuffer(length: number): Uint8Array;
  }

  export class EncodeStream {
    constructor(bytes: Uint8Array);
    readonly view: DataView;
    pos: number;
    writeBuffer(bytes: Uint8Array): void;
  }

  export interface Codec {
    size(): number;
    decode(stream: DecodeStream): unknown;
    encode(stream: EncodeStream, value: unknown): void;
  }

  export const Struct: new (fields: Record<string, Codec>) => Codec;
  export const Array: new (element: Codec, length: number) => Codec;
  export const uint8: Codec;
  export const uint16le: Codec;
  export const uint32le: Codec;
  export const int32le: Codec;
}
