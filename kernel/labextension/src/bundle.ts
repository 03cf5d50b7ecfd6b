// Writes dist/, a prebuilt extension: a module federation container that takes
// CodeMirror from the running JupyterLab, and a package.json that names it.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";

import webpack from "webpack";

const { name, description, license } = JSON.parse(readFileSync("package.json", "utf8")) as Record<
  "name" | "description" | "license",
  string
>;
const version = "0.0.0"; // the wheel's build puts pcflab's in its place
const fromJupyterLab = { import: false, singleton: true, requiredVersion: false } as const;

const configuration: webpack.Configuration = {
  mode: "production",
  entry: {},
  output: { path: resolve("dist/static"), chunkFilename: "[name].[contenthash].js", uniqueName: name },
  plugins: [
    new webpack.container.ModuleFederationPlugin({
      name,
      library: { type: "var", name: ["_JUPYTERLAB", name] },
      filename: "remoteEntry.[contenthash].js",
      exposes: { "./extension": "./build/index.js" },
      shared: { "@codemirror/language": fromJupyterLab, "@jupyterlab/codemirror": fromJupyterLab },
    }),
  ],
};

rmSync("dist", { recursive: true, force: true });
webpack(configuration, (error, stats) => {
  const entry = Object.keys(stats?.compilation.assets ?? {}).find((file) => file.startsWith("remoteEntry."));
  if (error ?? (stats?.hasErrors() || entry === undefined)) {
    throw error ?? new Error(stats?.toString());
  }
  const jupyterlab = { extension: true, _build: { load: `static/${String(entry)}`, extension: "./extension" } };
  writeFileSync("dist/package.json", JSON.stringify({ name, version, description, license, jupyterlab }, null, 2));
});
