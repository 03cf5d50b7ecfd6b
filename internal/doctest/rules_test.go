package doctest

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
)

// layers is the top-level folders. Each may import only itself and those before it.
var layers = []string{"pcf", "translate", "amachine", "x86gen", "kernel", "grader", "lessons", "cmd"}

func layerOf(path string) int { return slices.Index(layers, strings.Split(path+"/", "/")[1]) }

// Dependencies are followed all the way, so a package of internal cannot be a way round.
func TestImports(t *testing.T) {
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	list.Dir = enginetest.Root(t)
	out, err := list.Output()
	if err != nil || !strings.Contains(string(out), "pcflab/cmd/pcf ") {
		t.Fatal(err, string(out))
	}
	for line := range strings.Lines(string(out)) {
		deps := strings.Fields(line)
		path, layer := deps[0], layerOf(deps[0])
		for _, dep := range deps[1:] {
			ours := strings.HasPrefix(dep, "pcflab/")
			switch {
			case ours && layer >= 0 && layerOf(dep) > layer, ours && layer == 0 && layerOf(dep) != 0:
				t.Errorf("%s depends on %s", path, dep)
			case layer >= 0 && path != "pcflab/cmd/pcf-draw" && strings.Contains(dep, "go-graphviz"):
				t.Errorf("%s depends on Graphviz, which must stay in pcf-draw", path)
			case layer >= 0 && layer <= slices.Index(layers, "x86gen") && strings.HasPrefix(dep, "html"):
				t.Errorf("%s knows of HTML", path)
			}
		}
	}
}

func TestEveryCodeHasAnEntryWithAnExample(t *testing.T) {
	root := enginetest.Root(t)
	manual, err := os.ReadFile(filepath.Join(root, "docs", "errors.md"))
	if err != nil {
		t.Fatal(err)
	}
	entries := map[string]bool{"internal": false} // no input is known to cause it
	for _, entry := range strings.Split(string(manual), "\n### ")[1:] {
		code, body, _ := strings.Cut(entry, "\n")
		if entries[code] = false; !strings.Contains(body, "["+code+"]: ") {
			t.Errorf("the entry for %s has no example that shows it", code)
		}
	}
	uses := regexp.MustCompile(`(?:(?:Errorf|errorf|Limitf|Warningf)\(|\.Code(?:, \S+)? = |\bCode: +|diag\.Code += |diag\.Code\()"([a-z]+(?:-[a-z]+)*)"`)
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && (entry.Name()[0] == '.' || entry.Name() == "node_modules") {
			return fs.SkipDir
		} else if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		code, err := os.ReadFile(path)
		for _, use := range uses.FindAllStringSubmatch(string(code), -1) {
			if _, ok := entries[use[1]]; !ok {
				t.Errorf("%s: the code %s has no entry in docs/errors.md", path, use[1])
			}
			entries[use[1]] = true
		}
		return err
	})
	for code, used := range entries {
		if !used || err != nil {
			t.Errorf("nothing reports %s (%v)", code, err)
		}
	}
}
