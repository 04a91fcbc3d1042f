// The tutorial's pane. `../tutorial.js` has put its text in the page, with a button for each example.

import { element, showSidePane } from "./dom";
import type { Runner } from "./runner";

/** On a small screen `page.css` puts the panes one below another. */
const STACKED = matchMedia("(max-width: 800px), (max-height: 520px)");

export function prepareTutorial(runner: Runner): void {
  const pane = element("tutorial");
  const results = element("results");
  const putBack = (): void => void (results.parentElement?.id === "panes" || element("panes").append(results));
  element("show-tutorial").addEventListener("click", () => showSidePane("tutorial", pane.hidden) && pane.focus());
  element("own-session").addEventListener("click", putBack);
  element("run").addEventListener("click", putBack);
  STACKED.addEventListener("change", putBack);
  pane.addEventListener("closed", () => {
    putBack();
    runner.leave("tutorial");
  });

  const buttons = [...pane.querySelectorAll("button")];
  for (const [index, button] of buttons.entries()) {
    // An example needs the definitions of those before it.
    const examples = buttons.slice(0, index + 1).map(({ value }) => value);
    button.addEventListener("click", () => {
      runner.runExample(examples, () => {
        if (!STACKED.matches) return;
        // The answers and the picture go straight below their example.
        element("log").replaceChildren();
        button.parentElement?.after(results);
        button.scrollIntoView({ block: "start" });
      });
    });
  }
}
