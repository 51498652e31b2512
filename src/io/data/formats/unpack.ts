/** Unpacks gzip, zlib and zip, held to the size limit as the bytes come out, and to their checksums. */
import { Gunzip, Unzip, UnzipInflate, unzipSync, Unzlib } from "../../../deps/fflate.ts";
import { MAX_FILE_BYTES, tooLarge } from "../../decode_text.ts";
import { damaged, guarded, viewOf } from "./binary.ts";
import { adler32, crc32, statedCrcs } from "./checksums.ts";

/** Deflate packs at most 1032 to 1, so a slice of this size unpacks to 17 MB or less. */
const SLICE_BYTES = 16_384;

interface Stream {
  push(slice: Uint8Array, isLast: boolean): void;
}

function feed(stream: Stream, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    stream.push(bytes.subarray(at, at + SLICE_BYTES), at + SLICE_BYTES >= bytes.length);
  }
}

function joined(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const chunk of chunks) bytes.set(chunk, (at += chunk.length) - chunk.length);
  return bytes;
}

/** All that is unpacked from one file shares one limit. */
export class Unpacker {
  private size = 0;

  constructor(private readonly name: string, private readonly limit = MAX_FILE_BYTES) {}

  private keep(chunks: Uint8Array[], chunk: Uint8Array): void {
    if ((this.size += chunk.length) > this.limit) throw tooLarge(`${this.name}, unpacked,`);
    chunks.push(chunk);
  }

  gzip(bytes: Uint8Array): Uint8Array {
    const chunks: Uint8Array[] = [];
    let member = { firstChunk: 0, start: 0 };
    // Each member ends with its CRC and its size.
    const endMember = (end: number): void => {
      const [crc, size] = [end - 8, end - 4].map((at) => viewOf(bytes).getUint32(at, true));
      const isWhole = size === this.size - member.start &&
        crc === crc32(chunks.slice(member.firstChunk));
      if (!isWhole) throw damaged(this.name);
      member = { firstChunk: chunks.length, start: this.size };
    };
    const stream = new Gunzip((chunk) => this.keep(chunks, chunk));
    stream.onmember = endMember;
    feed(stream, bytes);
    endMember(bytes.length);
    return joined(chunks);
  }

  zlib(bytes: Uint8Array): Uint8Array {
    const chunks: Uint8Array[] = [];
    feed(new Unzlib((chunk) => this.keep(chunks, chunk)), bytes);
    const unpacked = joined(chunks);
    if (adler32(unpacked) !== viewOf(bytes).getUint32(bytes.length - 4)) throw damaged(this.name);
    return unpacked;
  }

  /** The files of an archive whose paths are wanted. */
  zip(bytes: Uint8Array, isWanted: (path: string) => boolean): Map<string, Uint8Array> {
    const stated = new Map<string, { size: number; crc: number }>();
    const crcs = statedCrcs(bytes);
    let listed = 0;
    unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        const crc = crcs.next().value;
        if (isWanted(name)) stated.set(name, { size: originalSize, crc });
        if (++listed > bytes.length) throw damaged(this.name);
        return false;
      },
    });
    const files = new Map([...stated.keys()].map((path) => [path, [] as Uint8Array[]]));
    const stream = new Unzip((file) => {
      const chunks = files.get(file.name);
      if (!chunks) return;
      file.ondata = (error, chunk) => {
        if (error) throw error;
        this.keep(chunks, chunk);
      };
      file.start();
    });
    stream.register(UnzipInflate);
    feed(stream, bytes);
    return new Map([...files].map(([path, chunks]) => {
      const file = joined(chunks);
      const { size, crc } = stated.get(path)!;
      if (file.length !== size || crc32(chunks) !== crc) throw damaged(this.name);
      return [path, file];
    }));
  }
}

export function gunzip(name: string, bytes: Uint8Array): Uint8Array {
  return guarded(name, () => new Unpacker(name).gzip(bytes));
}
