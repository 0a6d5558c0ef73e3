// The Tests view: the cases of the project's rigs, judged as `bs2 test` judges them.

import type { Bench } from "../bench";
import { fill, html, set, setText } from "../dom";
import { button } from "../shell/icons";
import type { View } from "../shell/tabs";
import { messageOf, sentence } from "../text";
import { type Contents, isSame } from "../work/work";

const NONE =
  "No tests were found. Open a rig that has cases, or add a comment such as ' expect: 42";

export function testsView({ desk, runner, python }: Bench): View {
  const summary = html("p", { role: "status" }, "No tests have been run.");
  const list = html("ul", { class: "verdicts" });
  let tested: Contents | undefined;

  const runAll = async () => {
    const work = desk.work.value;
    tested = work;
    runner.pause();
    fill(list);
    setText(summary, "Testing…");
    await runner.check();
    const titles = await python.ask("cases");
    let passed = 0;
    for (const title of titles) {
      const { hasPassed, lines } = await python.ask("test", title);
      if (!tested) return;
      passed += Number(hasPassed);
      const verdict = html(
        "b",
        { class: hasPassed ? "success" : "fault" },
        hasPassed ? "ok" : "FAIL",
      );
      list.append(
        html("li", {}, verdict, ` ${title}`, lines.length > 0 && html("pre", {}, lines.join("\n"))),
      );
    }
    setText(summary, titles.length ? `${passed} passed, ${titles.length - passed} failed` : NONE);
  };
  const start = button("run", "Run tests", async () => {
    set(start, { disabled: true });
    const stopped = (error: unknown) => sentence(messageOf(error)) || "The tests did not finish.";
    await runAll().catch((error) => setText(summary, stopped(error)));
    set(start, { disabled: false });
  });
  // A verdict is about the files as they were.
  desk.work.watch((work) => {
    if (!tested || isSame(tested, work)) return;
    tested = undefined;
    fill(list);
    setText(summary, "The files have changed since the tests were run.");
  });
  const head = html("div", { class: "row" }, start, summary);
  return {
    name: "Tests",
    element: html("div", { class: "tests scrolls", tabindex: 0 }, head, list),
  };
}
