// What the page and the interpreter say to each other. The other side is the crate's `src/playground`.

/** The options of `:set`, by name. */
export type Settings = Record<string, string>;

export interface Mark {
  file: string;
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
  /** Whether nothing has run since the start or a `:reset`. */
  isNew: boolean;
  prompt: string;
}

export type View = "step" | "derive" | "deriveStatic";

/** The requests that change the session. Making them again rebuilds it. */
export type Change =
  | { kind: "hold"; name: string; text: string }
  | { kind: "start"; settings: Settings; name?: string }
  | { kind: "enter"; text: string; isInDebugger?: boolean };

export type Request =
  | Change
  | { kind: "step" | "derive" | "deriveStatic"; name: string; text: string; settings: Settings }
  | { kind: "look" | "transcript" | "overflow" }
  | { kind: "isComplete" | "indentation" | "highlights"; text: string; language: string }
  | { kind: "complete"; text: string; language: string; names: string[]; files: string[] }
  | { kind: "check"; text: string; settings: Settings; files: Record<string, string> }
  | { kind: "topics" }
  | { kind: "lesson"; name: string; text: string; answers: string[] }
  | { kind: "decode"; name: string; text: string };

interface Replies {
  look: Look;
  transcript: { text: string; omissions: number };
  isComplete: boolean;
  indentation: number;
  highlights: [string, number, number][];
  complete: { start: number; words: string[] };
  check: Mark[];
  topics: { name: string; title: string; drills: number }[];
  lesson: { turns: Shown[][]; isOver: boolean; isFinished: boolean } | { error: string };
  decode: { text: string } | { error: string };
}

/** A part of a practice lesson. */
export type Shown =
  | { kind: "heading" | "words" | "right" | "wrong" | "item" | "program" | "trace" | "picture" | "stepper"; text: string }
  | { kind: "prompt"; text: string[] };

export type Reply<R extends Request> = R["kind"] extends keyof Replies ? Replies[R["kind"]] : null;

/** What comes while a request is being answered. */
export type Message =
  | { kind: "began"; text: string; prompt: string }
  | { kind: "ended"; text: string; effect: "session" | "debugger" | "leftDebugger" | "none" }
  | { kind: "output"; text: string }
  | { kind: "report"; text: string; isError: boolean; marks: Mark[] }
  | { kind: "file"; name: string; text: string };

/** The last thing to come. After a crash the interpreter is of no more use. */
export type Ending = { kind: "reply"; reply: unknown } | { kind: "crash"; isOverflow: boolean; text: string };
