// What a first visit opens, and what a new program starts from.

import type { Contents } from "./work";

const HEAD = "' {$STAMP BS2}\n' {$PBASIC 2.5}\n";

const WELCOME = `${HEAD}' Press Run. Then hold the button on the board.

Lamp  PIN 14
Servo PIN 12
Piezo PIN 9
Btn   PIN 3

width VAR Word
frame VAR Nib

DO
  FOR width = 500 TO 1000 STEP 50
    TOGGLE Lamp
    DEBUG "width = ", DEC width, CR
    FOR frame = 1 TO 12
      PULSOUT Servo, width    ' in units of 2 us
      PAUSE 20
    NEXT
    IF Btn = 1 THEN FREQOUT Piezo, 150, width * 2
  NEXT
LOOP
`;

export function program(name: string, text: string): Contents {
  return { target: name, files: [{ name, text, encoding: "utf-8" }] };
}

export const welcome = program("welcome.bs2", WELCOME);
export const BLANK = `${HEAD}\nDEBUG "Hello!", CR\nEND\n`;
