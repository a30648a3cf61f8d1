/** CodeMirror, and the positions of messages in it. */
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";

import type { Message } from "./lamstar.js";

export class Editor {
  readonly #view: EditorView;

  constructor(parent: Element, run: () => void) {
    const runKey = keymap.of([{ key: "Mod-Enter", run: () => (run(), true) }]);
    const label = EditorView.contentAttributes.of({ "aria-label": "Program" });
    this.#view = new EditorView({
      parent,
      extensions: [Prec.high(runKey), basicSetup, lintGutter(), EditorView.lineWrapping, label],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  mark(error: Message | undefined, notices: readonly Message[]): void {
    const diagnostics = [...(error ? [error] : []), ...notices]
      .filter((message) => message.column)
      .map((message): Diagnostic => {
        const from = this.#offsetOf(message);
        const to = Math.min(from + 1, this.#view.state.doc.lineAt(from).to);
        return { from, to, severity: message === error ? "error" : "warning", message: message.text };
      });
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  goTo(message: Message): void {
    this.#view.dispatch({ selection: { anchor: this.#offsetOf(message) }, scrollIntoView: true });
    this.#view.focus();
  }

  /** A column is a code point, and an offset counts UTF-16. */
  #offsetOf({ line = 1, column = 1 }: Message): number {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text].slice(0, column - 1).join("").length;
  }
}
