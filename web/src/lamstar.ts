/** The library, as WebAssembly. This file needs neither Node nor a browser. */

/** Those of the command line: `{ maxSteps: 1000, prelude: true }` is `--max-steps 1000 --prelude`. */
export type Options = Readonly<Record<string, string | number | boolean | undefined>>;

/** Lines and columns count from 1, and a column is a code point. */
export interface Message {
  text: string;
  line?: number;
  column?: number;
}

export interface Outcome {
  /** As the command's exit status: 0 is done, 1 a fault of the program, 2 bad input, and 3 a limit. */
  status: number;
  /** All that was printed, even before a failure. */
  output: string;
  error?: Message;
  notices: Message[];
  statistics: Record<string, number | string>;
  /** It is empty without the option `trace`. */
  trace: string;
}

/** A term, in three pieces. The second is what the next step rewrites, and is empty if there is none. */
export interface Step {
  before: string;
  redex: string;
  after: string;
}

/** From one graph in DOT to SVG, as Graphviz writes it. */
export type Layout = (dot: string) => string;

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  allocate(size: number): number;
  call(command: number, words: number): number;
  choice(choices: number, index: number): number;
}

// These three lists have the order of their enumerations in C.
const COMMANDS = ["run", "steps", "costs", "draw"] as const;
const CHANNELS = ["output", "notice", "error", "statistics", "trace"] as const;
const CHOICES = ["languages", "engines", "drawnEngines"] as const;

type Written = Record<(typeof CHANNELS)[number], Uint8Array[]>;

const NOT_IMPLEMENTED = 52; // WASI's ENOSYS
const USUAL_OPTIONS: Options = { maxMemory: "512M" };

function decode(pieces: readonly Uint8Array[]): string {
  const decoder = new TextDecoder();
  return pieces.map((piece) => decoder.decode(piece, { stream: true })).join("") + decoder.decode();
}

function messageOf(bytes: Uint8Array): Message {
  const text = decode([bytes]);
  const [, line, column] = /^program:(\d+):(?:(\d+):)?/.exec(text) ?? [];
  return { text, ...(line && { line: Number(line) }), ...(column && { column: Number(column) }) };
}

function wordsOf(text: string, options: Options): Uint8Array {
  const words = [text];
  for (const [name, value] of [...Object.entries(USUAL_OPTIONS), ...Object.entries(options)]) {
    if (value === undefined || (name === "trace" && !value)) continue;
    words.push(name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
    words.push(typeof value === "boolean" ? (value ? "on" : "off") : String(value));
  }
  if (words.some((word) => word.includes("\0"))) throw new RangeError("a text or an option has a NUL character");
  return new TextEncoder().encode(`${words.join("\0")}\0\0`);
}

/** Each call blocks until it is done, and keeps nothing for the next. Use a worker, or set limits. */
export class Lamstar {
  /** `draw` needs this for SVG and HTML. */
  layout?: Layout;
  #exports!: Exports;
  #written!: Written;
  #svg: Uint8Array = new Uint8Array();

  private constructor() {}

  /** Takes the bytes of `lamstar.wasm`. */
  static async instantiate(bytes: ArrayBuffer | Uint8Array): Promise<Lamstar> {
    const lamstar = new Lamstar();
    const { instance } = await WebAssembly.instantiate(bytes as BufferSource, lamstar.#imports());
    lamstar.#exports = instance.exports as unknown as Exports;
    lamstar.#exports._initialize();
    return lamstar;
  }

  /** The values of the options `lang` and `engine`. */
  choices(kind: (typeof CHOICES)[number]): string[] {
    const names = [];
    for (let name; (name = this.#exports.choice(CHOICES.indexOf(kind), names.length)); ) {
      const rest = new Uint8Array(this.#exports.memory.buffer, name);
      names.push(decode([rest.subarray(0, rest.indexOf(0))]));
    }
    return names;
  }

  /** As `lamstar run`. */
  run(text: string, options: Options = {}): Outcome {
    return this.#call("run", text, options);
  }

  /** As `lamstar steps`. */
  steps(text: string, options: Options = {}): Outcome & { steps: Step[] } {
    const outcome = this.#call("steps", text, options);
    const lines = outcome.output.split("\n").slice(0, -1);
    const pieces = lines.map((line) => line.replace("\x03", "\x02").split("\x02"));
    const steps = pieces.map(([before = "", redex = "", after = ""]) => ({ before, redex, after }));
    return { ...outcome, steps, output: pieces.map((line) => `${line.join("")}\n`).join("") };
  }

  /** As `lamstar check --costs`. */
  costs(text: string, options: Options = {}): Outcome {
    return this.#call("costs", text, options);
  }

  /** As `lamstar draw`. */
  draw(text: string, options: Options = {}): Outcome {
    return this.#call("draw", text, options);
  }

  #call(command: (typeof COMMANDS)[number], text: string, options: Options): Outcome {
    const words = wordsOf(text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"), options);
    const address = this.#exports.allocate(words.length);
    if (!address) throw new RangeError("the text does not fit in memory");
    this.#bytes(address, words.length).set(words);
    const written: Written = (this.#written = { output: [], notice: [], error: [], statistics: [], trace: [] });
    const status = this.#exports.call(COMMANDS.indexOf(command), address);
    const error = written.error.at(-1);
    return {
      status,
      output: decode(written.output),
      ...(error && { error: messageOf(error) }),
      notices: written.notice.map(messageOf),
      statistics: JSON.parse(decode(written.statistics) || "{}") as Outcome["statistics"],
      trace: decode(written.trace),
    };
  }

  /** The view lasts only until the memory grows. */
  #bytes(address: number, size: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, address >>> 0, size);
  }

  /** An exception must not unwind the library, so a layout that throws has just failed. */
  #layOut(graphs: string): number {
    try {
      this.#svg = new TextEncoder().encode(graphs.split(/^(?=digraph)/m).map((dot) => this.layout?.(dot) ?? "").join(""));
      return this.#svg.length;
    } catch {
      return 0;
    }
  }

  #imports(): WebAssembly.Imports {
    let highBits = 0;
    const refuse = (): number => NOT_IMPLEMENTED;
    return {
      host: {
        write: (channel: number, address: number, size: number): boolean => {
          this.#written[CHANNELS[channel] ?? "output"].push(this.#bytes(address, size).slice());
          return true;
        },
        layOut: (address: number, size: number): number => this.#layOut(decode([this.#bytes(address, size)])),
        takeLayout: (address: number): void => this.#bytes(address, this.#svg.length).set(this.#svg),
      },
      wasi_snapshot_preview1: {
        clock_time_get: (_clock: number, _precision: bigint, address: number): number => {
          const nanoseconds = BigInt(Math.round(performance.now() * 1e6));
          new DataView(this.#exports.memory.buffer).setBigUint64(address >>> 0, nanoseconds, true);
          return 0;
        },
        fd_close: refuse,
        fd_read: refuse,
        fd_seek: refuse,
        fd_write: refuse,
      },
      env: {
        getTempRet0: (): number => highBits,
        setTempRet0: (bits: number): number => (highBits = bits),
        emscripten_notify_memory_growth: (): number => 0,
        __call_sighandler: refuse,
        __syscall_faccessat: (): number => -NOT_IMPLEMENTED,
        __syscall_poll: (): number => 1,
      },
    };
  }
}
