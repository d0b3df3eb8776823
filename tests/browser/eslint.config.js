// scripts/lint-web runs this from the project's root, so that it covers benches/ too.
import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", ".tools", "**/.venv", "**/test-results"] },
  js.configs.recommended,
  {
    // Functions given to `page.evaluate` run in the browser.
    languageOptions: { globals: { ...globals.node, ...globals.browser, ...globals.serviceworker } },
    rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" },
  },
];
