// Turns docs/tutorial.md into the HTML of the page's tutorial.

import { Marked } from "marked";

const PROMPT = /^(debug)?\$ /;

/** @type {(text: string) => string} */
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** An input starts at a prompt, and goes on over indented lines while a bracket is open.
 * @type {(transcript: string) => string[]} */
function inputLines(transcript) {
  const lines = [];
  let depth = 0;
  for (const line of transcript.split("\n")) {
    if (PROMPT.test(line)) depth = 0;
    else if (depth <= 0 || !line.startsWith(" ")) continue;
    lines.push(line);
    const code = line.replace(/"(\\.|[^"\\])*"|\/\/.*/g, "");
    depth += code.replace(/[^([{]/g, "").length - code.replace(/[^)\]}]/g, "").length;
  }
  return lines;
}

/** The inputs and a button that runs them. The prompt shows the answers.
 * @type {(transcript: string) => string} */
function example(transcript) {
  const lines = inputLines(transcript);
  const entry = lines.map((line) => (PROMPT.test(line) ? line.replace(PROMPT, "") : line.replace(/^ {2}/, ""))).join("\n");
  return `<div class="example"><pre>${escaped(lines.join("\n"))}</pre><button value="${escaped(entry)}">Run this</button></div>`;
}

/** @type {(markdown: string) => string} */
export function tutorialHtml(markdown) {
  const marked = new Marked({
    renderer: {
      code: ({ text, lang }) => (lang === "transcript" ? example(text) : `<div class="example"><pre>${escaped(text)}</pre></div>`),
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
