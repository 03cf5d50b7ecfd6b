import js from "@eslint/js";
import globals from "globals";

export default [
  // The JupyterLab extension has a configuration of its own.
  { ignores: ["kernel/labextension/", ".venv/", "build/", "dist/"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  // What is served can be a module; a site that opens from a file cannot.
  { files: ["lessons/internal/server/assets/*.js"], languageOptions: { sourceType: "module" } },
];
