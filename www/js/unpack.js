// The page and its workers share much code, so each worker is packed with the page as Zstandard's dictionary.
import { decompress } from "fzstd";

const HEADER = 9;
const BLOCK = 1 << 17;
const SINGLE_SEGMENT = 0x20;

/**
 * fzstd takes no dictionary. But a dictionary is only what precedes the data, so it goes into the frame as blocks that are not compressed.
 * @param {Uint8Array} packed One frame, with its size in four bytes.
 * @param {Uint8Array} dictionary
 */
export function unpack(packed, dictionary = new Uint8Array()) {
  const sizeAt = packed[4] & SINGLE_SEGMENT ? 5 : 6;
  const size = new DataView(packed.buffer, packed.byteOffset).getUint32(sizeAt, true);
  const blocks = packed.subarray(sizeAt + 4);
  const frame = new Uint8Array(HEADER + 3 * Math.ceil(dictionary.length / BLOCK) + dictionary.length + blocks.length);
  const view = new DataView(frame.buffer);
  frame.set([...packed.subarray(0, 4), packed[4] | SINGLE_SEGMENT]);
  view.setUint32(5, dictionary.length + size, true);
  let at = HEADER;
  for (let start = 0; start < dictionary.length; start += BLOCK) {
    const block = dictionary.subarray(start, start + BLOCK);
    view.setUint32(at, block.length << 3, true);
    frame.set(block, at + 3);
    at += 3 + block.length;
  }
  frame.set(blocks, at);
  return decompress(frame).subarray(dictionary.length);
}
