// The program's editor. Its colours, indentation and marks all come from the interpreter.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, defineLanguageFacet, indentService, Language, languageDataProp, syntaxHighlighting } from "@codemirror/language";
import { linter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { type Input, NodeSet, NodeType, Parser, type PartialParse, Tree } from "@lezer/common";
import { classHighlighter, styleTags, tags } from "@lezer/highlight";
import type { Assistant } from "./assistant";
import type { Mark, Settings } from "./protocol";
import { commentMarkOf } from "./settings";
import type { Program } from "./store";

/** A longer text is left plain, since it would be read whole at each key. */
const LONGEST_ASSISTED = 200_000;
const LONGEST_FRAME_MS = 50;
const COLOURS = { Constant: tags.number, Text: tags.string, Comment: tags.comment, Keyword: tags.keyword, Builtin: tags.typeName };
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
      const parts = input.length > LONGEST_ASSISTED ? [] : this.parts(input.read(0, input.length));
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
  private readonly states = new WeakMap<Program, EditorState>();
  private readonly language = new Compartment();

  constructor(
    parent: HTMLElement,
    private readonly assistant: Assistant,
    private readonly onEdit: (text: string) => void,
    /** What the program may require. */
    private readonly files: () => Map<string, string>,
  ) {
    this.view = new EditorView({ parent });
    this.view.scrollDOM.tabIndex = -1;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  focus(): void {
    this.view.focus();
  }

  /** Also brings the editor up to date with the program that it shows already. */
  show(program: Program): void {
    if (this.shown) this.states.set(this.shown, this.view.state);
    const [earlier, language] = [this.states.get(program), this.languageSupport(program.settings)];
    const isCurrent = earlier?.doc.toString() === program.text;
    [this.shown, this.runMarks] = [program, []];
    if (earlier !== this.view.state || !isCurrent) {
      this.view.setState(earlier && isCurrent ? earlier : EditorState.create({ doc: program.text, extensions: this.extensions() }));
    }
    this.view.dispatch({ effects: this.language.reconfigure(language), scrollIntoView: true });
  }

  /** The text and its history now belong to this program. */
  continueAs(program: Program): void {
    this.shown = program;
  }

  /** CodeMirror may read what was typed as late as the next frame. A hidden tab has no frames. */
  caughtUp(): Promise<unknown> {
    return new Promise((resolve) => {
      requestAnimationFrame(resolve);
      setTimeout(resolve, LONGEST_FRAME_MS);
    });
  }

  /** `marks` are for `text`, which may have been edited since. */
  markRun(text: string, marks: Mark[]): void {
    if (text !== this.text) return;
    this.runMarks = marks;
    const error = marks.find((mark) => mark.severity === "error");
    this.view.dispatch(setDiagnostics(this.view.state, this.marks()), { effects: error && EditorView.scrollIntoView(error.from) });
  }

  private marks(): Mark[] {
    const [text, settings] = [this.text, this.shown?.settings ?? {}];
    const files = text.includes("require") ? Object.fromEntries(this.files()) : {};
    const found = text.length > LONGEST_ASSISTED ? [] : (this.assistant.ask({ kind: "check", text, settings, files }) ?? []);
    return [...new Map([...found, ...this.runMarks].map((mark) => [`${mark.from} ${mark.to} ${mark.severity}`, mark])).values()];
  }

  private languageSupport({ lang: language }: Settings): Extension {
    const { assistant } = this;
    const parser = new ColourParser((text) => assistant.ask({ kind: "highlights", text, language }) ?? []);
    return [
      new Language(FACTS, parser),
      FACTS.of({ commentTokens: { line: commentMarkOf(language) } }),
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
      EditorView.updateListener.of(({ docChanged }) => {
        if (!docChanged) return;
        this.runMarks = [];
        this.onEdit(this.text);
      }),
    ];
  }
}
