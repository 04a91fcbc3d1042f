import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  js.configs.recommended,
  { files: ["src/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["web/**/*.ts"] })),
  { files: ["web/*.js"], languageOptions: { globals: globals.node } },
  // The tests hand functions to the page, so they see both worlds.
  { files: ["tests/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
