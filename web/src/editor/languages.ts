// Highlighting: for PBASIC by the compiler's own table of words, and for TOML.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import { CLOSES } from "./indenting";

const STYLES: Record<string, string> = {
  NUMBER: "atom",
  SETTING: "atom",
  VARIABLE: "atom",
  SIZE: "typeName",
  WORD: "typeName",
  MODIFIER: "typeName",
  FORMAT: "typeName",
  INPUT_FORMAT: "typeName",
};

export function pbasic(words: Record<string, string>) {
  return StreamLanguage.define({
    // A line is indented again one character later too, in case the word became a name like nextPin.
    languageData: {
      commentTokens: { line: "'" },
      indentOnInput: new RegExp(`${CLOSES.source.slice(0, -1)}.?$`, "i"),
    },
    token(stream) {
      const startsLine = stream.string.slice(0, stream.pos).trim() === "";
      if (stream.eatSpace()) return null;
      if (stream.match(/^'\s*\{\s*\$.*/)) return "meta";
      if (stream.match(/^'.*/)) return "comment";
      if (stream.match(/^"[^"]*"?/)) return "string";
      if (stream.match(/^(\$[\da-f]+|%[01]+|\d+)/i)) return "number";
      if (stream.match(/^#?[a-z_]\w*/i)) {
        const kind = words[stream.current().toUpperCase()];
        if (kind) return STYLES[kind] ?? "keyword";
        return startsLine && stream.peek() === ":" ? "labelName" : "variableName";
      }
      stream.next();
      return null;
    },
  });
}

export const toml = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.sol() && stream.match(/^\[+[a-z][^\]]*\]+/i)) return "keyword";
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^("(\\.|[^"\\])*"?|'[^']*'?)/)) return "string";
    if (stream.match(/^[\w-]+(?=\s*=|\.[a-z"])/i)) return "typeName";
    if (stream.match(/^(-?\d[\w.]*|true|false)/)) return "number";
    if (!stream.match(/^\w+/)) stream.next();
    return null;
  },
});

export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: "code-keyword" },
    { tag: tags.typeName, class: "code-type" },
    { tag: [tags.number, tags.atom], class: "code-number" },
    { tag: tags.string, class: "code-string" },
    { tag: tags.comment, class: "code-comment" },
    { tag: tags.meta, class: "code-directive" },
    { tag: tags.labelName, class: "code-label" },
  ]),
);
