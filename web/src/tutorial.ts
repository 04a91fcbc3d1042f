// The tutorial's pane. `../tutorial.js` has put its text in the page, with a button for each example.

import { element, showSidePane } from "./dom";
import type { Runner } from "./runner";

export function prepareTutorial(runner: Runner): void {
  const pane = element("tutorial");
  element("show-tutorial").addEventListener("click", () => showSidePane("tutorial", pane.hidden) && pane.focus());

  const buttons = [...pane.querySelectorAll("button")];
  /** Which example follows from the session, if the session is still the one that the tutorial started. */
  let progress = { starts: -1, next: 0 };
  for (const [index, button] of buttons.entries()) {
    button.addEventListener("click", () => {
      // An example needs the definitions of those before it.
      if (progress.starts !== runner.starts || index < progress.next) {
        runner.reset("A new session follows the tutorial");
        progress = { starts: runner.starts, next: 0 };
      }
      for (const example of buttons.slice(progress.next, index + 1)) runner.enter(example.value);
      progress.next = index + 1;
      element("log").scrollIntoView({ block: "nearest" });
    });
  }
}
