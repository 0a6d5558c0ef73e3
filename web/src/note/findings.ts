// What a routine made of the data, in words: its answer, its range, and what is known of it.

import { type Child, html } from "../dom";
import type { Trial } from "../python/requests";
import { counted, sentence } from "../text";

const SOURCE_OF_CLAIMS = "Of the listing as published. `bs2 prove note` checks your own copy.";

export function findings(trial: Trial): Child[] {
  const { answers, output, isOutputTheAnswer, range, strays, claims } = trial;
  const named = Object.entries(answers).map(([name, value]) =>
    html("span", {}, `${name} = `, html("b", {}, String(value))),
  );
  const variables = Object.entries(trial.variables).map(([name, value]) => `${name} = ${value}`);
  const span = range && `This routine is for samples from ${range[0]} to ${range[1]}.`;
  const outside = `Your data has ${counted(strays, "sample")} outside that, so do not trust these results.`;
  const faultsFirst = claims.toSorted((one, other) => Number(one.holds) - Number(other.holds));
  const hasAnswer = named.length > 0 || output !== "";
  return [
    named.length > 0 &&
      html("p", { class: "answer", role: "group", "aria-label": "Answer" }, ...named),
    isOutputTheAnswer && html("pre", { tabindex: 0 }, output),
    span && html("p", { class: strays ? "fault" : "hint" }, strays ? `${span} ${outside}` : span),
    html("ul", { class: "claims", title: SOURCE_OF_CLAIMS }, ...faultsFirst.map(claimRow)),
    html(
      "details",
      { open: !hasAnswer },
      html("summary", {}, "Its other variables"),
      html("pre", { tabindex: 0 }, variables.join("   ")),
    ),
  ];
}

function claimRow({ name, holds, onThisData }: Trial["claims"][0]): HTMLElement {
  const here = onThisData?.isCovered ? "Here" : "Your data is outside that range. Here";
  return html(
    "li",
    {},
    html(
      "b",
      { class: holds ? "success" : "fault" },
      holds ? "Proved, as published: " : "Known to fail: ",
    ),
    `${sentence(name)}.`,
    onThisData && html("i", {}, ` ${here} it gives ${onThisData.got}; exact: ${onThisData.exact}.`),
  );
}
