package site

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

const katexScript = "katex.min.js"

// FindKaTeX returns KaTeX's files: from dir, else $PCF_KATEX, else where the
// wheel or a checkout keeps them. It returns nil for "none", or if there are none.
func FindKaTeX(dir string) (fs.FS, error) {
	holdsKaTeX := func(dir string) bool {
		_, err := os.Stat(filepath.Join(dir, katexScript))
		return err == nil
	}
	switch dir = cmp.Or(dir, os.Getenv("PCF_KATEX")); {
	case dir == "none":
		return nil, nil
	case dir != "" && !holdsKaTeX(dir):
		return nil, fmt.Errorf("%s holds no %s; name the dist folder of KaTeX's npm package", dir, katexScript)
	case dir != "":
		return os.DirFS(dir), nil
	}
	for _, candidate := range katexFolders() {
		if holdsKaTeX(candidate) {
			return os.DirFS(candidate), nil
		}
	}
	return nil, nil
}

func katexFolders() []string {
	executable, err := os.Executable()
	if err == nil {
		executable, err = filepath.EvalSymlinks(executable)
	}
	if err != nil {
		return nil
	}
	prefix := filepath.Dir(filepath.Dir(executable))
	return []string{filepath.Join(prefix, "share", "pcflab", "katex"), filepath.Join(prefix, "node_modules", "katex", "dist")}
}

func addKaTeX(files map[string][]byte, katex fs.FS) error {
	fonts, _ := fs.Glob(katex, "fonts/*.woff2") // the patterns are valid
	licence, _ := fs.Glob(katex, "LICENSE*")
	for _, name := range append(append(fonts, licence...), katexScript, "katex.min.css") {
		data, err := fs.ReadFile(katex, name)
		if err != nil {
			return fmt.Errorf("cannot read KaTeX: %w", err)
		}
		files[path.Join(AssetFolder, "katex", name)] = data
	}
	return nil
}
