// Calls Capstone's C functions, and reads their results from its memory.
import { brotliDecompressSync } from 'node:zlib';
import { HexinkError } from '../base/errors.js';
import { loadPackedCapstone } from './packed-capstone.cjs';

interface Exports {
  readonly memory: WebAssembly.Memory;
  start(): void;
  malloc(size: number): number;
  cs_open(architecture: number, mode: number, handle: number): number;
  cs_option(handle: number, option: number, value: number): number;
  cs_disasm_iter(handle: number, code: number, size: number, address: number, result: number): number;
}

/** Capstone's numbers for a processor. Bytes that one mode does not know are tried in the next. */
export interface Machine {
  readonly architecture: number;
  readonly modes: readonly number[];
}

/** The most bytes that `load` takes. */
export const CAPACITY = 64 * 1024;
/** Zeros after the bytes, so that an instruction which they cut short shows its true size. */
const PADDING = 32;
const OPTION_MODE = 3;
/** Offsets in `cs_insn`, and in the block that holds the arguments which are passed by pointer. */
const RESULT = { size: 16, mnemonic: 42, operands: 74, end: 240 } as const;
const ARGUMENT = { address: 0, handle: 8, code: 12, size: 16, end: 24 } as const;

function instantiate(): Exports {
  if (process.env.HEXINK_NO_WASM)
    throw new HexinkError('disassembly needs WebAssembly, which HEXINK_NO_WASM turns off');
  if (typeof WebAssembly === 'undefined')
    throw new HexinkError('disassembly needs WebAssembly, which this Node runs without');
  const { names, packed } = loadPackedCapstone();
  const module = new WebAssembly.Module(brotliDecompressSync(Buffer.from(packed, 'base64')));
  // It imports only the means to print and to grow its memory, and needs neither.
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module))
    (imports[from] ??= {})[name] = () => 0;
  const { exports } = new WebAssembly.Instance(module, imports);
  return Object.fromEntries(names.map(([name, short]) => [name, exports[short]])) as unknown as Exports;
}

class Capstone {
  private readonly c = instantiate();
  private readonly memory = Buffer.from(this.c.memory.buffer);
  private readonly view = new DataView(this.c.memory.buffer);
  private readonly arguments: number;
  private readonly result: number;
  private readonly code: number;
  private readonly handles = new Map<Machine, number>();
  private handle = 0;
  private modes: readonly number[] = [];

  constructor() {
    this.c.start();
    this.arguments = this.c.malloc(ARGUMENT.end);
    this.result = this.c.malloc(RESULT.end);
    this.code = this.c.malloc(CAPACITY + PADDING);
  }

  get mnemonic(): string {
    return this.textAt(this.result + RESULT.mnemonic);
  }

  get operands(): string {
    return this.textAt(this.result + RESULT.operands);
  }

  load(machine: Machine, bytes: Uint8Array): void {
    if (bytes.length > CAPACITY) throw new RangeError('too many bytes to disassemble at once');
    this.handle = this.handles.get(machine) ?? this.open(machine);
    this.modes = machine.modes;
    this.memory.set(bytes, this.code);
    this.memory.fill(0, this.code + bytes.length, this.code + bytes.length + PADDING);
  }

  /** Decodes at an index of the loaded bytes. Gives the size, which may pass their end, or 0 if it is no instruction. */
  decode(index: number, address: bigint): number {
    const { c, handle, modes } = this;
    let size = this.decodeInMode(index, address);
    if (size > 0 || modes.length === 1) return size;
    for (let mode = 1; size === 0 && mode < modes.length; mode++) {
      c.cs_option(handle, OPTION_MODE, modes[mode]!);
      size = this.decodeInMode(index, address);
    }
    c.cs_option(handle, OPTION_MODE, modes[0]!);
    return size;
  }

  private decodeInMode(index: number, address: bigint): number {
    const { view, result } = this;
    const code = this.arguments + ARGUMENT.code;
    const size = this.arguments + ARGUMENT.size;
    view.setUint32(code, this.code + index, true);
    view.setUint32(size, PADDING, true);
    view.setBigUint64(this.arguments + ARGUMENT.address, address, true);
    const isKnown = this.c.cs_disasm_iter(this.handle, code, size, this.arguments + ARGUMENT.address, result);
    return isKnown ? view.getUint16(result + RESULT.size, true) : 0;
  }

  private open(machine: Machine): number {
    const failure = this.c.cs_open(machine.architecture, machine.modes[0]!, this.arguments + ARGUMENT.handle);
    if (failure) throw new Error(`Capstone refuses a processor, with code ${failure}`);
    const handle = this.view.getUint32(this.arguments + ARGUMENT.handle, true);
    this.handles.set(machine, handle);
    return handle;
  }

  private textAt(start: number): string {
    const { memory } = this;
    let end = start;
    while (memory[end] !== 0) end++;
    return memory.toString('latin1', start, end);
  }
}

let loaded: Capstone | undefined;

/** Loads it on first use. */
export const capstone = (): Capstone => (loaded ??= new Capstone());
