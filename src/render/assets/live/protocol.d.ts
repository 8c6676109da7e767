/** What `preprocessor/live` puts before the editor's code. */
declare const shipment: {
  digest: string;
  style: string;
  worker: string;
  /** Each character by its name in LaTeX. */
  symbols: Record<string, string>;
  /** Gzipped, and packed for `bytesOf`. */
  module: string;
  book: string;
};

/** What the generated file offers to a page. */
interface Live {
  digest: string;
  edit(slot: HTMLElement, takesFocus: boolean): Promise<void>;
  recheck(slot: HTMLElement): Promise<void>;
}

interface Window {
  mdbookBelugaLive?: Live;
}

// The rest is the JSON of `src/live`.

interface Bundle {
  chapters: { parts: { piece: number; code: string; task: "Exercise" | "Solution" | null }[] }[];
}

interface Address {
  chapter: number;
  piece: number;
}

/** Offsets in the reader's text. */
type Extent = [start: number, end: number];

interface Edit {
  title: string;
  range: Extent;
  text: string;
}

interface Problem {
  severity: "error" | "warning";
  code: string;
  range: Extent | null;
  /** The line that it is about, if that is not the reader's. */
  elsewhere: string | null;
  message: string;
  label: string | null;
  notes: string[];
  help: string | null;
  edits: Edit[];
}

interface Judgment {
  verdict: "solved" | "accepted" | "unfinished" | "rejected";
  problems: Problem[];
  unverified: { name: string; reason: string }[];
  values: { name: string; value: string }[];
}

interface Whole {
  accepted: boolean;
  summary: string;
  diagnostics: { severity: string; code: string; file: string; line: number; message: string }[];
}

interface Questions {
  open: { book: Bundle };
  book: object;
  check: { block: Address; text: string };
  actions: { block: Address; text: string; at: number };
  files: { path: string; files: [path: string, text: string][]; strict: boolean; allow: string[] };
}

interface Answers {
  open: { sources: string | null };
  book: Whole;
  check: Judgment;
  actions: { actions: Edit[] };
  files: Whole;
}

type Ask = <K extends keyof Questions>(kind: K, question: Questions[K]) => Answers[K];
