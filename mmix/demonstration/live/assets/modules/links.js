// Links that hold a program and its input: #program=, and then JSON, deflated, in Base64 for URLs.
// A browser never sends that part of an address to the server.

import { nameOf } from "./programs.js";

/** @typedef {{name: string, source: string, input: string, ended: boolean}} Shared */

const MOST_BYTES = 1 << 20;
const LONGEST_NAME = 60;

/** @param {Uint8Array} bytes */
export const base64 = (bytes) =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** @param {Shared} shared */
export async function makeLink(shared) {
  const text = new Blob([JSON.stringify(shared)]).stream();
  const deflated = text.pipeThrough(new CompressionStream("deflate"));
  const packed = new Uint8Array(await new Response(deflated).arrayBuffer());
  const code = base64(packed).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#program=${code}`, location.href).href;
}

/**
 * Throws if the code is damaged, or stands for too much.
 * @param {string} code What follows `#program=`.
 * @returns {Promise<Shared>}
 */
export async function readLink(code) {
  const binary = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (letter) => letter.charCodeAt(0))]).stream();
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new RangeError("the link holds too much");
      output.enqueue(chunk);
    },
  });
  const text = packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
  const { name, source, input, ended } = await new Response(text).json();
  if ([name, source, input].some((part) => typeof part !== "string")) {
    throw new TypeError("the link holds no program");
  }
  const shortName = nameOf(name).slice(-LONGEST_NAME) || "shared.mms";
  return { name: shortName, source: source.replace(/\r\n?/g, "\n"), input, ended: ended === true };
}
