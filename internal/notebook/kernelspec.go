package notebook

// KernelMetadata is the kernelspec and language_info of a PCF⁺ notebook.
func KernelMetadata() map[string]any {
	return map[string]any{
		"kernelspec": map[string]any{"name": "pcf", "display_name": "PCF⁺", "language": "pcf"},
		"language_info": map[string]any{
			"name":           "pcf",
			"version":        "1",
			"mimetype":       "text/x-pcf",
			"file_extension": ".pcf",
			"pygments_lexer": "haskell",
			// JupyterLab finds our extension by the name, and without it, Haskell's mode by the type.
			"codemirror_mode": map[string]any{"name": "pcf", "mime": "text/x-haskell"},
		},
	}
}
