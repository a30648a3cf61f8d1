/** The package, for Node. */
import { readFile } from "node:fs/promises";

import { Lamstar } from "./lamstar.js";

export * from "./lamstar.js";

export async function load(): Promise<Lamstar> {
  return Lamstar.instantiate(await readFile(new URL("lamstar.wasm", import.meta.url)));
}
