import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

export function native(command, text, options = {}) {
  const flags = Object.entries(options).map(([name, value]) => `--${name}${value === true ? "" : `=${value}`}`);
  const { status, stdout } = spawnSync(`${ROOT}build/lamstar`, [command, ...flags], { input: text, encoding: "utf8", maxBuffer: 1 << 28 });
  return { status, output: stdout };
}
