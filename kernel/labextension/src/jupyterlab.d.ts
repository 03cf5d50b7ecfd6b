// The little of JupyterLab that the plugin uses. JupyterLab supplies the module
// at run time; its npm package would add hundreds of others to every build.
declare module "@jupyterlab/codemirror" {
  import type { LanguageSupport } from "@codemirror/language";

  export interface IEditorLanguageRegistry {
    addLanguage(language: {
      name: string;
      displayName: string;
      mime: string;
      extensions: string[];
      support: LanguageSupport;
    }): void;
  }

  export const IEditorLanguageRegistry: unknown;
}
