package display

import (
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"pcflab/internal/draw/drawtest"
	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
	"pcflab/translate"
	"pcflab/translate/core"
)

func TestMain(m *testing.M) {
	status := drawtest.Main(m)
	Close()
	os.Exit(status)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func golden(name string) string { return string(must(os.ReadFile("../../testdata/golden/" + name))) }

func checked(text string) *pcf.Program {
	return must(pcf.Load(source.NewFile("test.pcf", text), false).Programs())[0]
}

func lowered(text string) *core.Program { return translate.Lower(checked(text)) }

func resolved(text string) syntax.Term {
	parsed := must(syntax.ParseTerm(source.Span{File: source.NewFile("test.pcf", text), End: len(text)}))
	return must(new(pcf.Scope).Resolve(parsed))
}

// derived is the derivation of a term, which may be ill-typed.
func derived(text string) *types.Derivation {
	d, err := types.Derive(resolved(text))
	if d == nil {
		panic(err)
	}
	return d
}

// attributes is the value of one attribute on every element of a name in a picture's HTML.
func attributes(p Picture, element, key string) (values []string) {
	for node := range must(html.Parse(strings.NewReader(p.HTML()))).Descendants() {
		for _, attribute := range node.Attr {
			if node.Data == element && attribute.Key == key {
				values = append(values, attribute.Val)
			}
		}
	}
	return values
}

// A played frame is a frame as the browser reads it.
type played[Shows any] struct {
	Step             int
	Rule, Says       string
	Allocates, Calls bool
	Shows            Shows
}

func framesOf[Shows any](p Picture) (frames []played[Shows]) {
	packed := base64.NewDecoder(base64.StdEncoding, strings.NewReader(attributes(p, playerElement, "frames")[0]))
	for decoder := json.NewDecoder(must(gzip.NewReader(packed))); decoder.More(); {
		var f played[Shows]
		if err := decoder.Decode(&f); err != nil {
			panic(err)
		}
		frames = append(frames, f)
	}
	return frames[1:] // after the header
}

func wantText(t *testing.T, p Picture, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(p.Text(), part) {
			t.Errorf("the text lacks %q:\n%.3000s", part, p.Text())
		}
	}
}

// wantNote checks that a sentence stands in both the text and the HTML.
func wantNote(t *testing.T, p Picture, note string) {
	t.Helper()
	wantText(t, p, note)
	if !strings.Contains(html.UnescapeString(p.HTML()), note) {
		t.Errorf("the HTML lacks %q", note)
	}
}
