// The JupyterLab plugin. It tells the editor about PCF⁺ and does nothing else.
import { LanguageSupport, StreamLanguage } from "@codemirror/language";
import { IEditorLanguageRegistry } from "@jupyterlab/codemirror";

import { pcf } from "./tokens.js";

export default {
  id: "jupyterlab-pcflab:highlighting",
  description: "Highlights PCF⁺.",
  autoStart: true,
  requires: [IEditorLanguageRegistry],
  activate(_application: unknown, languages: IEditorLanguageRegistry): void {
    languages.addLanguage({
      name: "pcf",
      displayName: "PCF⁺",
      mime: "text/x-pcf",
      extensions: ["pcf"],
      support: new LanguageSupport(StreamLanguage.define(pcf)),
    });
  },
};
