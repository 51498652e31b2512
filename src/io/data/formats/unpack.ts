/** Unpacks gzip, zlib and zip, held to the size limit as the bytes come out. */
import { Gunzip, Unzip, UnzipInflate, unzipSync, Unzlib } from "../../../deps/fflate.ts";
import { MAX_FILE_BYTES, tooLarge } from "../../decode_text.ts";
import { damaged, guarded, viewOf } from "./binary.ts";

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
    let memberStart = 0;
    const stream = new Gunzip((chunk) => this.keep(chunks, chunk));
    stream.onmember = () => memberStart = this.size;
    feed(stream, bytes);
    // The last four bytes give the size of the last member.
    const stated = viewOf(bytes).getUint32(bytes.length - 4, true);
    if (stated !== this.size - memberStart) throw damaged(this.name);
    return joined(chunks);
  }

  zlib(bytes: Uint8Array): Uint8Array {
    const chunks: Uint8Array[] = [];
    feed(new Unzlib((chunk) => this.keep(chunks, chunk)), bytes);
    return joined(chunks);
  }

  /** The files of an archive whose paths are wanted. */
  zip(bytes: Uint8Array, isWanted: (path: string) => boolean): Map<string, Uint8Array> {
    const sizes = new Map<string, number>();
    let listed = 0;
    unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        if (isWanted(name)) sizes.set(name, originalSize);
        if (++listed > bytes.length) throw damaged(this.name);
        return false;
      },
    });
    const files = new Map([...sizes.keys()].map((path) => [path, [] as Uint8Array[]]));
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
      if (file.length !== sizes.get(path)) throw damaged(this.name);
      return [path, file];
    }));
  }
}

export function gunzip(name: string, bytes: Uint8Array): Uint8Array {
  return guarded(name, () => new Unpacker(name).gzip(bytes));
}
