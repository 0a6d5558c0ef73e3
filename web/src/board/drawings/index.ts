import { chip, keysAlone, outputChip } from "./chips";
import type { Draw } from "./drawing";
import { dial, infraredPair, pushButton, sonar, thermometer } from "./inputs";
import { lcd } from "./lcd";
import { bicolourLed, led, sevenSegment } from "./lights";
import { boebot, piezo, servo, stepper } from "./movers";

const DRAWINGS: Record<string, Draw> = {
  led,
  "bicolour-led": bicolourLed,
  "7seg": sevenSegment,
  max7219: sevenSegment,
  lcd,
  "serial-lcd": lcd,
  "lcd-backpack": lcd,
  button: pushButton,
  keypad: keysAlone,
  "ir-remote": keysAlone,
  rc: dial,
  adc0831: dial,
  ping: sonar,
  "hc-sr04": sonar,
  "ir-pair": infraredPair,
  ds1620: thermometer,
  ds1822: thermometer,
  ds18b20: thermometer,
  "74hc595": outputChip,
  pcf8574: outputChip,
  servo,
  stepper,
  piezo,
  boebot,
};

export function drawingOf(kind: string): Draw {
  return DRAWINGS[kind] ?? chip;
}
