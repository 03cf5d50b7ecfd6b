import js from "@eslint/js";
import globals from "globals";

export default [
  // The JupyterLab extension has a configuration of its own.
  { ignores: ["kernel/labextension/", ".venv/", "build/", "dist/"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
