// The tokens of PCF⁺ for CodeMirror. They follow pcf/syntax/scan.go.
import type { StreamParser, StringStream } from "@codemirror/language";

interface State {
  /** How many `{-` are open. */
  comments: number;
  /** The last token that was not a comment. */
  previous: string;
  /** Whether the names that come next are being bound, as after λ or `let`. */
  binding: boolean;
}

const KEYWORDS = new Set("and assert case data else if in let not of or rec then".split(" "));
const BINDERS = new Set(["λ", "𝜆", "\\", "let", "rec"]);
const NAME = /^(?![λ𝜆])[\p{L}_](?:(?![λ𝜆])[\p{L}\p{N}\p{M}_'′])*/u;
const OPERATOR = /^(?:->|=>|<=|>=|\/=|::|[-+*/%=<>:|→⇒≤≥≠×·∗⋅−])/u;

function blockComment(stream: StringStream, state: State): string {
  do {
    if (stream.match("{-")) state.comments++;
    else if (stream.match("-}")) state.comments--;
    else stream.next();
  } while (state.comments > 0 && !stream.eol());
  return "comment";
}

function opensComment(stream: StringStream, state: State): boolean {
  // In `of {-1 -> …}` the brace opens the arms.
  return Boolean(stream.match(state.previous === "of" ? /^\{-(?!\d)/ : "{-", false));
}

function name(stream: StringStream, state: State): string | null {
  const word = stream.current();
  if (KEYWORDS.has(word)) return "keyword";
  if (/^\p{Lu}/u.test(word)) return "atom";
  return state.binding || stream.match(/^\s*::/, false) ? "def" : null;
}

function code(stream: StringStream, state: State): string | null {
  if (stream.match(NAME)) return name(stream, state);
  if (stream.match(/^\d+/)) return "number";
  if (stream.match(/^[λ𝜆\\¬∧∨]/u)) return "keyword";
  if (stream.match("???")) return "meta";
  if (stream.match(OPERATOR)) return "operator";
  stream.match(/^./su);
  return null;
}

/** A command and its `--options`, which are not comments. */
function command(stream: StringStream, state: State): boolean {
  if (stream.string.slice(0, stream.pos).trim() === "" && stream.match(/^%\p{L}[\p{L}\d-]*/u)) {
    state.previous = "%";
    return true;
  }
  return stream.string.trimStart().startsWith("%") && Boolean(stream.match(/^--\p{L}[\p{L}\d=-]*/u));
}

export const pcf: StreamParser<State> = {
  name: "pcf",
  startState: () => ({ comments: 0, previous: "", binding: false }),
  token(stream, state) {
    if (state.comments > 0 || opensComment(stream, state)) return blockComment(stream, state);
    if (stream.eatSpace()) return null;
    if (command(stream, state)) return "meta";
    if (stream.match(/^--.*/su)) return "comment";
    const style = code(stream, state);
    state.previous = stream.current();
    state.binding = BINDERS.has(state.previous) || (state.binding && (style === "def" || state.previous === "!"));
    return style;
  },
  languageData: {
    commentTokens: { line: "--", block: { open: "{-", close: "-}" } },
    // A prime is part of a name, so it must not be paired like a quote.
    closeBrackets: { brackets: ["(", "[", "{"] },
    wordChars: "'",
  },
};
