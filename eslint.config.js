import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "tests/fixtures", "target", "test-results"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node, RELEASE_ID: "readonly", RELEASE_FILES: "readonly", ENGINE_FILE: "readonly" } } },
];
