// The program's editor. Its colours, indentation and marks all come from the interpreter.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, defineLanguageFacet, indentService, Language, languageDataProp, syntaxHighlighting } from "@codemirror/language";
import { linter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { type Input, NodeSet, NodeType, Parser, type PartialParse, Tree } from "@lezer/common";
import { classHighlighter, styleTags, tags } from "@lezer/highlight";
import type { Assistant } from "./assistant";
import { plainLines } from "./model/link";
import { languageWithId } from "./model/options";
import type { Program } from "./model/store";
import type { Workspace } from "./model/workspace";
import type { Mark } from "./protocol";

/** A longer text is left plain, since it would be read whole at each key. */
const MAX_ASSISTED_LENGTH = 200_000;
const MAX_FRAME_MS = 50;
const COLOURS = { Constant: tags.number, Text: tags.string, Comment: tags.comment, Keyword: tags.keyword, Builtin: tags.typeName };
/** Marks a change that came from the workspace, and so need not go back to it. */
const FROM_WORKSPACE = Annotation.define<boolean>();
const FACTS = defineLanguageFacet();
const NODE_NAMES = ["Program", ...Object.keys(COLOURS)];
const NODES = new NodeSet(NODE_NAMES.map((name, id) => NodeType.define({ id, name, top: id === 0, props: id === 0 ? [[languageDataProp, FACTS]] : [] }))).extend(styleTags(COLOURS));

/** Makes a flat tree of the coloured parts, which also keeps brackets in strings and comments from being matched. */
class ColourParser extends Parser {
  constructor(private readonly parts: (text: string) => [string, number, number][]) {
    super();
  }

  createParse(input: Input): PartialParse {
    const advance = (): Tree => {
      const parts = input.length > MAX_ASSISTED_LENGTH ? [] : this.parts(input.read(0, input.length));
      const buffer = parts.flatMap(([name, from, to]) => [NODE_NAMES.indexOf(name), from, to, 4]);
      return Tree.build({ buffer, nodeSet: NODES, topID: 0, length: input.length });
    };
    return { advance, parsedPos: input.length, stopAt: (): void => {}, stoppedAt: null };
  }
}

export class Editor {
  private readonly view: EditorView;
  /** Where the last run went wrong. They hold until the text changes. */
  private runMarks: Mark[] = [];
  private shown: Program | undefined;
  /** Each file's cursor and undo history, while another is shown. */
  private readonly states = new Map<string, EditorState>();
  private isReportingEdit = false;
  private readonly language = new Compartment();

  constructor(
    parent: HTMLElement,
    private readonly assistant: Assistant,
    private readonly workspace: Workspace,
  ) {
    this.view = new EditorView({ parent });
    this.view.scrollDOM.tabIndex = -1;
  }

  private get text(): string {
    return this.view.state.doc.toString();
  }

  focus(): void {
    this.view.focus();
  }

  /** Brings the editor up to date with the workspace. */
  draw(): void {
    const { program } = this.workspace;
    const before = this.shown;
    const text = plainLines(program.text);
    this.shown = program;
    // An edit may make a new file, such as a copy of an example. The cursor and the undo history go with the text.
    const isOtherFile = before?.id !== program.id && !this.isReportingEdit;
    if (isOtherFile) {
      if (before) this.states.set(before.id, this.view.state);
      this.runMarks = [];
      this.view.setState(this.states.get(program.id) ?? EditorState.create({ doc: text, extensions: this.extensions() }));
    }
    // Undo can take back what another tab has changed.
    if (text !== this.text) this.view.dispatch({ changes: difference(this.text, text), annotations: FROM_WORKSPACE.of(true) });
    if (isOtherFile || JSON.stringify(before?.settings) !== JSON.stringify(program.settings)) {
      this.view.dispatch({ effects: this.language.reconfigure(this.languageSupport(program)), scrollIntoView: true });
    }
  }

  /** CodeMirror may read what was typed as late as the next frame. A hidden tab has no frames. */
  caughtUp(): Promise<unknown> {
    return new Promise((resolve) => {
      requestAnimationFrame(resolve);
      setTimeout(resolve, MAX_FRAME_MS);
    });
  }

  /** `marks` are from a run of `program`, which may have been edited since. */
  markRun(program: Program, marks: Mark[]): void {
    if (program.id !== this.shown?.id || program.text !== this.text) return;
    this.runMarks = marks.filter(({ file }) => file === program.name);
    const error = this.runMarks.find((mark) => mark.severity === "error");
    this.view.dispatch(setDiagnostics(this.view.state, this.marks()), { effects: error && EditorView.scrollIntoView(error.from) });
  }

  private marks(): Mark[] {
    const { workspace, text } = this;
    const { name, settings } = workspace.program;
    const files = text.includes("require") ? Object.fromEntries([...workspace.examples, ...workspace.texts()]) : {};
    const found = text.length > MAX_ASSISTED_LENGTH ? [] : (this.assistant.ask({ kind: "check", name, text, settings, files }) ?? []);
    return [...new Map([...found, ...this.runMarks].map((mark) => [`${mark.from} ${mark.to} ${mark.severity}`, mark])).values()];
  }

  private languageSupport({ settings: { lang: language } }: Program): Extension {
    const { assistant } = this;
    const parser = new ColourParser((text) => assistant.ask({ kind: "highlights", text, language }) ?? []);
    return [
      new Language(FACTS, parser),
      FACTS.of({ commentTokens: { line: languageWithId(language).commentMark } }),
      indentService.of(({ state }, at) => assistant.ask({ kind: "indentation", text: state.sliceDoc(0, at), language })),
      linter(() => this.marks(), { delay: 400 }),
    ];
  }

  private extensions(): Extension {
    // The page runs the program on Ctrl-Enter. After Esc, CodeMirror lets Tab leave the editor.
    const runKey = { key: "Mod-Enter", run: (): boolean => true };
    return [
      this.language.of([]),
      syntaxHighlighting(classHighlighter),
      lineNumbers(),
      bracketMatching(),
      history(),
      EditorView.lineWrapping,
      keymap.of([runKey, indentWithTab, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Program", "aria-describedby": "editor-keys", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (!docChanged) return;
        this.runMarks = [];
        if (transactions.every((transaction) => transaction.annotation(FROM_WORKSPACE))) return;
        this.isReportingEdit = true;
        try {
          this.workspace.edit(this.text);
        } finally {
          this.isReportingEdit = false;
        }
      }),
    ];
  }
}

/** The smallest single change that makes `next` of `text`, so that the cursor stays where it is. */
function difference(text: string, next: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(text.length, next.length);
  let start = 0;
  while (start < shorter && text[start] === next[start]) start++;
  let end = 0;
  while (end < shorter - start && text.at(-1 - end) === next.at(-1 - end)) end++;
  return { from: start, to: text.length - end, insert: next.slice(start, next.length - end) };
}
