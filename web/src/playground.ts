/** The page. What comes from a program or a link only ever becomes text, or the page of a sandboxed frame. */
import { Editor } from "./editor.js";
import { examples } from "./examples.js";
import type { Message, Options } from "./lamstar.js";
import { Runner } from "./runner.js";
import type { Answer, Request } from "./worker.js";

/** What a link carries beside the program. The limits stay the reader's own. */
const USUAL = { lang: "lambda", engine: "auto", print: "named", names: "words", prelude: "on", order: "normal", view: "result" };
const LONGEST_OUTPUT = 1_000_000;

function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

function add<Tag extends keyof HTMLElementTagNameMap>(parent: Element, tag: Tag, text = ""): HTMLElementTagNameMap[Tag] {
  const child = document.createElement(tag);
  child.textContent = text;
  return parent.appendChild(child);
}

const form = byId<HTMLFormElement>("form");
const editor = new Editor(byId("editor"), () => form.requestSubmit());
const runner = new Runner();
let runs = 0;

function control(name: string): { value: string } {
  return form.elements.namedItem(name) as HTMLSelectElement | RadioNodeList;
}

/** A control refuses a value that it does not offer. */
function fill(values: URLSearchParams): void {
  for (const [name, usual] of Object.entries(USUAL)) {
    control(name).value = usual;
    control(name).value = values.get(name) ?? usual;
    control(name).value ||= usual;
  }
  editor.text = values.get("program") ?? "";
}

function link(): string {
  const changed = Object.entries(USUAL).filter(([name, usual]) => control(name).value !== usual);
  const values = changed.map(([name]) => [name, control(name).value]);
  return `#${new URLSearchParams([...values, ["program", editor.text]]).toString()}`;
}

function request(): Request {
  const value = (name: string): string => control(name).value;
  const [text, view, isLambda] = [editor.text, value("view"), value("lang") === "lambda"];
  const options: Options = {
    lang: value("lang"),
    names: value("names"),
    prelude: value("prelude"),
    timeout: value("seconds"),
    maxMemory: `${value("memory")}M`,
    maxSteps: value("steps") || undefined,
  };
  if (view === "steps") return { command: view, text, options: { ...options, order: value("order"), maxSize: 5000 } };
  if (view === "costs") return { command: view, text, options };
  if (view !== "result") return { command: "draw", text, options: { ...options, engine: value("engine"), tree: view === "tree" } };
  const print = isLambda || value("print") !== "named" ? value("print") : "term";
  return { command: "run", text, options: { ...options, engine: value("engine"), print, maxSize: 100_000 } };
}

function showMessage(message: Message, kind: "error" | "notice"): void {
  const item = add(byId("messages"), "li");
  item.className = kind;
  if (message.column) {
    const button = add(item, "button", `line ${message.line}, column ${message.column}`);
    button.type = "button";
    button.onclick = (): void => editor.goTo(message);
  }
  add(item, "span", message.text.replace(/^program:[\d:]+ /, ""));
}

function showOutput(command: Request["command"], answer: Answer): void {
  const output = byId("output");
  if (answer.steps) {
    const list = add(output, "ol");
    list.start = 0;
    for (const { before, redex, after } of answer.steps) {
      const item = add(list, "li", before);
      if (redex) add(item, "mark", redex);
      item.append(after);
    }
  } else if (command === "draw" && answer.output) {
    const frame = document.createElement("iframe");
    frame.sandbox.add("allow-scripts");
    output.append(Object.assign(frame, { title: "The picture", srcdoc: answer.output }));
  } else {
    const isLong = answer.output.length > LONGEST_OUTPUT;
    add(output, "pre", answer.output.slice(0, LONGEST_OUTPUT) + (isLong ? "..." : "")).className = command;
  }
}

function show(command: Request["command"], answer: Answer): void {
  if (answer.error) showMessage(answer.error, "error");
  for (const notice of answer.notices) showMessage(notice, "notice");
  editor.mark(answer.error, answer.notices);
  showOutput(command, answer);
  for (const [name, value] of command === "run" && answer.statistics.jobs ? Object.entries(answer.statistics) : []) {
    const entry = add(byId("statistics"), "div");
    add(entry, "dt", name.replaceAll("_", " "));
    add(entry, "dd", value.toLocaleString("en", { maximumFractionDigits: 4 }));
  }
}

async function run(): Promise<void> {
  const [number, asked] = [++runs, request()];
  history.replaceState(null, "", link());
  form.dataset.view = control("view").value;
  for (const id of ["messages", "output", "statistics"]) byId(id).replaceChildren();
  byId("status").textContent = "Running…";
  byId("stop").ariaDisabled = "false";
  const answer = await runner.ask(asked, 2 * Number(control("seconds").value) + 5);
  if (number !== runs) return;
  byId("status").textContent = answer.status ? "Not finished." : "Done.";
  byId("stop").ariaDisabled = "true";
  show(asked.command, answer);
}

function open(values: URLSearchParams): void {
  fill(values.has("program") ? values : new URLSearchParams(examples[0]));
  form.requestSubmit();
}

async function copyLink(): Promise<void> {
  history.replaceState(null, "", link());
  try {
    await navigator.clipboard.writeText(location.href);
    byId("status").textContent = "The link is copied.";
  } catch {
    byId("status").textContent = "The link is in the address bar.";
  }
}

const chooser = byId<HTMLSelectElement>("example");
for (const { lang, title } of examples) add(chooser, "option", `${lang}: ${title}`);
for (const lang of new Set(examples.map((example) => example.lang))) add(byId("lang"), "option", lang);

form.onsubmit = (event): void => {
  event.preventDefault();
  void run();
};
form.onchange = (event): void => {
  if (event.target !== chooser) form.requestSubmit();
  else if (chooser.selectedIndex) open(new URLSearchParams(examples[chooser.selectedIndex - 1]));
};
byId("stop").onclick = (): void => runner.stop("Stopped.");
byId("copy").onclick = (): void => void copyLink();
onkeydown = (event): void => void (event.key === "Escape" && runner.stop("Stopped."));
onhashchange = (): void => open(new URLSearchParams(location.hash.slice(1)));
open(new URLSearchParams(location.hash.slice(1)));
