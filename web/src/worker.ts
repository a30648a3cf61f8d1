/** Does one request at a time for the page, which stops a run by ending this worker. */
import { Lamstar, type Options, type Outcome, type Step } from "./lamstar.js";

export interface Request {
  command: "run" | "steps" | "costs" | "draw";
  text: string;
  options: Options;
}

export type Answer = Outcome & { steps?: Step[] };

const loaded = fetch(new URL("lamstar.wasm", import.meta.url)).then(async (response) =>
  Lamstar.instantiate(await response.arrayBuffer()),
);

async function answer({ command, text, options }: Request): Promise<Answer> {
  const lamstar = await loaded;
  if (command !== "draw") return lamstar[command](text, options);
  if (!lamstar.layout) {
    const graphviz = await (await import("@viz-js/viz")).instance();
    lamstar.layout = (dot) => graphviz.renderString(dot, { format: "svg" });
  }
  const engine = lamstar.choices("drawnEngines").find((name) => name === options.engine);
  return lamstar.draw(text, { ...options, engine, format: "html", frames: engine && engine !== "stream" ? 60 : 200 });
}

onmessage = (event: MessageEvent<Request>): void => {
  answer(event.data).then((found) => postMessage(found), reportError);
};
