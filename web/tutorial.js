// Turns docs/tutorial.md into the HTML of the page's tutorial.

import { Marked } from "marked";

/** @type {(text: string) => string} */
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The inputs and a button that runs them. The prompt shows the answers.
 * @type {(transcript: string) => string} */
function example(transcript) {
  const inputs = escaped((transcript.match(/^\$ .*/gm) ?? []).join("\n"));
  return `<div class="example"><pre>${inputs}</pre><button value="${inputs.replace(/^\$ /gm, "")}">Run this</button></div>`;
}

/** @type {(markdown: string) => string} */
export function tutorialHtml(markdown) {
  const marked = new Marked({
    renderer: {
      code: ({ text }) => example(text),
      heading: ({ text, depth }) => `<h${depth + 1}>${escaped(text)}</h${depth + 1}>`,
      // The other documents are not in the page.
      link: ({ text }) => escaped(text),
    },
  });
  // The first paragraph tells how to get a prompt.
  const [title, , ...rest] = markdown.split("\n\n");
  const opening = "Guess what each example gives, and then run it. The prompt shows the answers, and the picture follows.";
  return marked.parse([title, opening, ...rest].join("\n\n"), { async: false });
}
