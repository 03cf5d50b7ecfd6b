import assert from "node:assert/strict";
import { test } from "node:test";

import { StringStream } from "@codemirror/language";

import { pcf } from "./tokens.js";

/** The styled tokens of a text, as `style:text`. */
function styled(text: string): string[] {
  const state = pcf.startState?.(2);
  assert.ok(state);
  const tokens: string[] = [];
  for (const line of text.split("\n")) {
    const stream = new StringStream(line, 8, 2);
    while (!stream.eol()) {
      stream.start = stream.pos;
      const style = pcf.token(stream, state);
      assert.ok(stream.pos > stream.start, `no progress in ${line}`);
      if (style) tokens.push(`${style}:${stream.current()}`);
    }
  }
  return tokens;
}

const cases: Record<string, string[]> = {
  "f :: Int = λ!x y. x'": ["def:f", "operator:::", "atom:Int", "operator:=", "keyword:λ", "def:x", "def:y"],
  "let rec iffy n = 2": ["keyword:let", "keyword:rec", "def:iffy", "def:n", "operator:=", "number:2"],
  "{- a {- b -}\n c -} 1": ["comment:{- a {- b -}", "comment: c -}", "number:1"],
  "of {-1 → x}": ["keyword:of", "operator:-", "number:1", "operator:→"],
  "%step --by need a %b -- c": ["meta:%step", "meta:--by", "operator:%", "comment:-- c"],
  "x --y": ["comment:--y"],
  "𝜆é. 😀 ???": ["keyword:𝜆", "def:é", "meta:???"],
};

for (const [text, expected] of Object.entries(cases)) {
  void test(text, () => {
    assert.deepEqual(styled(text), expected);
  });
}
