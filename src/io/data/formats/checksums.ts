/** The checksums of gzip, zip and zlib, which the unpacking library passes over. */
import { viewOf } from "./binary.ts";

const CRC_POLYNOMIAL = 0xedb88320;
const ADLER_MODULUS = 65521;

const CRC_OF_BYTE = new Int32Array(256).map((_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  return crc;
});

export function crc32(chunks: Uint8Array[]): number {
  let crc = -1;
  for (const bytes of chunks) {
    for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_OF_BYTE[(crc ^ bytes[i]) & 255];
  }
  return ~crc >>> 0;
}

export function adler32(bytes: Uint8Array): number {
  let [sum, sumOfSums] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    sum = (sum + bytes[i]) % ADLER_MODULUS;
    sumOfSums = (sumOfSums + sum) % ADLER_MODULUS;
  }
  return ((sumOfSums << 16) | sum) >>> 0;
}

/** The signature and the least size of each record of a zip archive that leads to its directory. */
const END = { signature: 0x06054b50, size: 22 };
const ZIP64_LOCATOR = { signature: 0x07064b50, size: 20 };
const ENTRY_SIZE = 46;

/** The CRC that the directory of a zip archive states for each file, in its order. */
export function* statedCrcs(bytes: Uint8Array): Generator<number, never> {
  const view = viewOf(bytes);
  const word = (at: number): number => view.getUint32(at, true);
  const half = (at: number): number => view.getUint16(at, true);
  let end = bytes.length - END.size;
  while (word(end) !== END.signature) end--;
  const locator = end - ZIP64_LOCATOR.size;
  const isZip64 = word(locator) === ZIP64_LOCATOR.signature;
  let entry = isZip64 ? word(word(locator + 8) + 48) : word(end + 16);
  while (true) {
    yield word(entry + 16);
    // The name, the extra field and the comment follow.
    entry += ENTRY_SIZE + half(entry + 28) + half(entry + 30) + half(entry + 32);
  }
}
