// Calls the WebAssembly module: see src/live/exports.rs.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} question
 * @property {() => number} think
 * @property {() => number} answer
 */

/**
 * The function throws if the module traps, after which it must not be called again.
 * @param {BufferSource} bytes
 * @returns {Promise<Ask>}
 */
export async function instantiate(bytes) {
  const { instance } = await WebAssembly.instantiate(bytes);
  const module = /** @type {Exports} */ (instance.exports);
  return (kind, question) => {
    const asked = new TextEncoder().encode(JSON.stringify({ ask: kind, ...question }));
    // A call may grow the memory, which replaces its buffer.
    const place = module.question(asked.length) >>> 0;
    new Uint8Array(module.memory.buffer, place).set(asked);
    const length = module.think();
    const answer = JSON.parse(
      new TextDecoder().decode(new Uint8Array(module.memory.buffer, module.answer() >>> 0, length)),
    );
    if (answer.failure) throw new Error(answer.failure);
    return answer;
  };
}
