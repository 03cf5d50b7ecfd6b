package doctest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"pcflab/internal/enginetest"
	"pcflab/kernel"
	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

type block struct{ info, text string }

type page struct {
	path    string
	blocks  []block
	links   []string
	anchors map[string]bool
}

func readPages(t *testing.T) map[string]*page {
	root := enginetest.Root(t)
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	pages := map[string]*page{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		p := &page{path: path, anchors: map[string]bool{"": true}}
		document := goldmark.New(goldmark.WithParserOptions(parser.WithAutoHeadingID())).Parser().Parse(text.NewReader(data))
		_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
			if entering {
				p.take(node, data)
			}
			return ast.WalkContinue, nil
		})
		pages[path] = p
	}
	return pages
}

func (p *page) take(node ast.Node, data []byte) {
	switch node := node.(type) {
	case *ast.FencedCodeBlock:
		if node.Info != nil {
			p.blocks = append(p.blocks, block{string(node.Info.Value(data)), string(node.Lines().Value(data))})
		}
	case *ast.Link:
		p.links = append(p.links, string(node.Destination))
	case *ast.Image:
		p.links = append(p.links, string(node.Destination))
	case *ast.Heading:
		id, _ := node.AttributeString("id")
		p.anchors[string(id.([]byte))] = true
	}
}

func TestLinks(t *testing.T) {
	pages := readPages(t)
	for _, p := range pages {
		for _, link := range p.links {
			file, anchor, _ := strings.Cut(link, "#")
			target := p.path
			if file != "" {
				target = filepath.Join(filepath.Dir(p.path), file)
			}
			if _, err := os.Stat(target); !strings.Contains(link, "://") && (err != nil || pages[target] != nil && !pages[target].anchors[anchor]) {
				t.Errorf("%s: broken link %s", p.path, link)
			}
		}
	}
}

func TestExamples(t *testing.T) {
	bin := t.TempDir()
	build := exec.Command("go", "build", "-o", bin+string(filepath.Separator), "./cmd/...")
	build.Dir = enginetest.Root(t)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", bin+string(filepath.ListSeparator)+os.Getenv("PATH"))
	for _, p := range readPages(t) {
		t.Run(filepath.Base(p.path), func(t *testing.T) { runPage(t, p) })
	}
}

func runPage(t *testing.T, p *page) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(enginetest.Root(t), "examples"))); err != nil {
		t.Fatal(err)
	}
	session := kernel.NewSession(kernel.Options{Dir: dir})
	for i, b := range p.blocks {
		switch _, name, isFile := strings.Cut(b.info, " file="); {
		case isFile:
			path := filepath.Join(dir, name)
			if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(b.text), 0o644)); err != nil {
				t.Fatal(err)
			}
		case b.info == "console":
			runConsole(t, dir, b.text)
		case b.info == "pcf cell":
			outputs, err := session.Execute(t.Context(), kernel.Cell{Code: b.text})
			var shown []string
			for _, output := range outputs {
				shown = append(shown, strings.TrimSuffix(output.Text, "\n"))
			}
			if i+1 < len(p.blocks) && p.blocks[i+1].info == "output" {
				compare(t, b.text, strings.Join(shown, "\n"), p.blocks[i+1].text)
			} else if err != nil {
				t.Errorf("%s\n%v", b.text, err)
			}
		case b.info == "pcf":
			var items []syntax.Item
			for _, part := range kernel.Split(source.NewFile("example", b.text)) {
				if part.Command == "" {
					items = append(items, syntax.Parse(part.Span)...)
				}
			}
			if err := new(pcf.Scope).Check(items).Err(); err != nil {
				t.Error(err)
			}
		}
	}
}

func runConsole(t *testing.T, dir, transcript string) {
	var script, want string
	continued := false
	for line := range strings.Lines(transcript) {
		if command, ok := strings.CutPrefix(line, "$ "); ok || continued {
			script, continued = script+command, strings.HasSuffix(line, "\\\n")
		} else {
			want += line
		}
	}
	shell := exec.Command("bash", "-c", script)
	shell.Dir = dir
	got, err := shell.CombinedOutput()
	if err != nil && !regexp.MustCompile(`error|pcf:`).MatchString(want) {
		t.Errorf("%s: %v", script, err)
	}
	compare(t, script, string(got), want)
}

func compare(t *testing.T, example, got, want string) {
	pattern := ""
	for line := range strings.Lines(want) {
		if line = strings.TrimRight(line, " \n"); strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line) + ` *\n`
		}
	}
	if got != "" && !strings.HasSuffix(got, "\n") {
		got += "\n"
	}
	if !regexp.MustCompile(`\A` + pattern + `\n*\z`).MatchString(got) {
		t.Errorf("%sgot\n%swant\n%s", example, got[:min(len(got), 4000)], want)
	}
}
