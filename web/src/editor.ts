// The program's editor. Its colours, indentation and marks all come from the interpreter.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, defineLanguageFacet, indentService, Language, syntaxHighlighting } from "@codemirror/language";
import { linter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { type Input, NodeSet, NodeType, Parser, type PartialParse, Tree } from "@lezer/common";
import { classHighlighter, styleTags, tags } from "@lezer/highlight";
import type { Assistant } from "./assistant";
import type { Mark, Settings } from "./protocol";

/** A longer text is left plain, since it would be read whole at each key. */
const LONGEST_ASSISTED = 200_000;
const TINTS = { Constant: tags.number, Text: tags.string, Comment: tags.comment, Keyword: tags.keyword, Builtin: tags.typeName };
const NODE_NAMES = ["Program", ...Object.keys(TINTS)];
const NODES = new NodeSet(NODE_NAMES.map((name, id) => NodeType.define({ id, name, top: id === 0 }))).extend(styleTags(TINTS));

/** Makes a flat tree of the tints, which also keeps brackets in strings and comments from being matched. */
class TintParser extends Parser {
  constructor(private readonly tints: (text: string) => [string, number, number][]) {
    super();
  }

  createParse(input: Input): PartialParse {
    const advance = (): Tree => {
      const tints = input.length > LONGEST_ASSISTED ? [] : this.tints(input.read(0, input.length));
      const buffer = tints.flatMap(([name, from, to]) => [NODE_NAMES.indexOf(name), from, to, 4]);
      return Tree.build({ buffer, nodeSet: NODES, topID: 0, length: input.length });
    };
    return { advance, parsedPos: input.length, stopAt: (): void => {}, stoppedAt: null };
  }
}

export class Editor {
  private readonly view: EditorView;
  /** Where the last run went wrong. They hold until the text changes. */
  private runMarks: Mark[] = [];
  private settings: Settings = {};

  constructor(
    parent: HTMLElement,
    private readonly assistant: Assistant,
    private readonly onEdit: (text: string) => void,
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

  show(text: string, settings: Settings): void {
    [this.runMarks, this.settings] = [[], settings];
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions(settings.lang) }));
  }

  /** `marks` are for `text`, which may have been edited since. */
  markRun(text: string, marks: Mark[]): void {
    if (text !== this.text) return;
    this.runMarks = marks;
    const error = marks.find((mark) => mark.severity === "error");
    this.view.dispatch(setDiagnostics(this.view.state, this.marks()), { effects: error && EditorView.scrollIntoView(error.from) });
  }

  private marks(): Mark[] {
    const { text, settings } = this;
    const found = text.length > LONGEST_ASSISTED ? [] : (this.assistant.ask({ kind: "check", text, settings }) ?? []);
    return [...new Map([...found, ...this.runMarks].map((mark) => [`${mark.from} ${mark.message}`, mark])).values()];
  }

  private extensions(language: string): Extension {
    const { assistant } = this;
    const parser = new TintParser((text) => assistant.ask({ kind: "highlights", text, language }) ?? []);
    return [
      new Language(defineLanguageFacet(), parser),
      syntaxHighlighting(classHighlighter),
      indentService.of(({ state }, at) => assistant.ask({ kind: "indentation", text: state.sliceDoc(0, at), language })),
      linter(() => this.marks(), { delay: 400 }),
      lineNumbers(),
      bracketMatching(),
      history(),
      EditorView.lineWrapping,
      // Ctrl-Enter runs the program. Tab stays the browser's, so that the keyboard can leave.
      keymap.of([{ key: "Mod-Enter", run: (): boolean => true }, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (!docChanged) return;
        this.runMarks = [];
        this.onEdit(this.text);
      }),
    ];
  }
}
