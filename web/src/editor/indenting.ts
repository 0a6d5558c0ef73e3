// Indents a new line by the block that it is in.

import { indentOnInput, indentService } from "@codemirror/language";

const OPENS =
  /^\s*(DO|FOR|ELSE|SELECT|CASE|#SELECT|#CASE|#ELSE)\b(?!.*\b(LOOP|NEXT)\b)|THEN\s*$|^\w+:\s*$/i;
export const CLOSES =
  /^\s*(LOOP|NEXT|ENDIF|ELSE|ELSEIF|ENDSELECT|CASE|#ENDIF|#ELSE|#CASE|#ENDSELECT)$/i;

export const indenting = [
  indentOnInput(),
  indentService.of((context, position) => {
    const { doc } = context.state;
    const line = context.lineAt(position, 1);
    // After Enter, the line above is the part of this one that stays behind.
    let end = context.simulatedBreak === line.from ? line.from : line.from - 1;
    while (end > 0 && !doc.sliceString(doc.lineAt(end).from, end).trim()) {
      end = doc.lineAt(end).from - 1;
    }
    if (end <= 0) return 0;
    const above = doc.sliceString(doc.lineAt(end).from, end);
    const word = line.text.match(/^\s*#?\w+/)?.[0] ?? "";
    const isFirstCase = /^\s*#?SELECT\b/i.test(above);
    const opened = Number(OPENS.test(above.replace(/"[^"]*"|'.*/g, "")));
    // ENDSELECT closes both its last CASE and the SELECT.
    const closed = /ENDSELECT/i.test(word) ? 2 : Number(CLOSES.test(word) && !isFirstCase);
    const depth = context.countColumn(above, above.search(/\S/));
    return Math.max(0, depth + context.unit * (opened - closed));
  }),
];
