// What the page and the interpreter say to each other. The other side is the crate's `src/playground`.

/** The options of `:set`, by name. */
export type Settings = Record<string, string>;

export interface Mark {
  file: string;
  line: number;
  from: number;
  to: number;
  severity: "error" | "warning" | "info";
  message: string;
}

/** The words that Tab may complete. */
export interface Names {
  names: string[];
  files: string[];
}

export interface Look extends Names {
  /** `null` if the debugger cannot have its moment again. */
  picture: string | null;
  /** `null` in the debugger. */
  leaks: { details: string; verdict: string; lost: number } | null;
  settings: Settings;
  isDebugging: boolean;
  prompt: string;
}

export type View = "step" | "derive" | "deriveStatic";

/** The requests that change the session. Making them again rebuilds it. */
export type Change =
  | { kind: "hold"; name: string; text: string }
  | { kind: "start"; settings: Settings; name?: string }
  | { kind: "enter"; text: string; isInDebugger?: boolean; isReset?: boolean };

export type Request =
  | Change
  | { kind: "step" | "derive" | "deriveStatic"; name: string; text: string; settings: Settings }
  | { kind: "startAndStop"; settings: Settings; name: string; checks: number }
  | { kind: "look" | "transcript" | "overflow" }
  | { kind: "isComplete" | "indentation" | "highlights"; text: string; language: string }
  | { kind: "complete"; text: string; language: string; names: string[]; files: string[] }
  | { kind: "check"; name: string; text: string; settings: Settings; files: Record<string, string> }
  | { kind: "fileNames"; text: string }
  | { kind: "topics" }
  | { kind: "lesson"; name: string; text: string; files: Record<string, string>; answers: string[] }
  | { kind: "decode"; name: string; text: string };

interface Replies {
  look: Look;
  transcript: { text: string; omissions: number };
  isComplete: boolean;
  indentation: number;
  highlights: [string, number, number][];
  complete: { start: number; words: string[] };
  check: Mark[];
  fileNames: string[];
  topics: { name: string; title: string; drills: number }[];
  lesson: Taken | { error: string };
  decode: { text: string } | { error: string };
}

/** A practice lesson as far as it has been taken. It has a turn for its start, and one for each answer. */
export interface Taken {
  name: string;
  turns: Shown[][];
  isOver: boolean;
  isFinished: boolean;
  hasJustMissed: boolean;
}

/** A part of a practice lesson. */
export type Shown =
  | { kind: "heading" | "words" | "warning" | "right" | "wrong" | "item" | "program" | "trace" | "picture" | "stepper"; text: string }
  | { kind: "prompt"; text: string[] };

export type Reply<R extends Request> = R["kind"] extends keyof Replies ? Replies[R["kind"]] : null;

/** What comes while a request is being answered. */
export type Message =
  | { kind: "began"; text: string; prompt: string; linesLeft: number }
  | { kind: "ended"; text: string; effect: "session" | "reset" | "debugger" | "leftDebugger" | "none" }
  | { kind: "output" | "remark"; text: string }
  | { kind: "progress"; checks: number }
  | { kind: "report"; text: string; isError: boolean; marks: Mark[] }
  | { kind: "file"; name: string; text: string; isStepper: boolean };

/** The last thing to come. After a crash the interpreter is of no more use. */
export type Ending = { kind: "reply"; reply: unknown } | { kind: "crash"; isOverflow: boolean; text: string };
