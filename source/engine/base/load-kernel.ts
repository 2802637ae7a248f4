/**
 * Starts a compiled kernel. Undefined where WebAssembly SIMD cannot run, or with `HEXINK_NO_WASM` set: the
 * caller then uses its JavaScript version.
 */
export function loadKernel<Exports>(base64: string): (Exports & { memory: WebAssembly.Memory }) | undefined {
  if (process.env.HEXINK_NO_WASM) return undefined;
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, 'base64')));
    return exports as Exports & { memory: WebAssembly.Memory };
  } catch {
    return undefined;
  }
}
