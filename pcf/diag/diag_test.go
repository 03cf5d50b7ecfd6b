package diag_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

func at(text, marked string) source.Span {
	start := strings.Index(text, marked)
	return source.Span{File: source.NewFile("a.pcf", text), Start: start, End: start + len(marked)}
}

func ExampleErrorf() {
	fmt.Println(diag.Errorf("unbound-name", at("λx. y", "y"), "`y` is not defined").Hintf("did you mean `x`?"))
	// Output:
	// a.pcf:1:5: error[unbound-name]: `y` is not defined
	//   1 | λx. y
	//     |     ^
	//   hint: did you mean `x`?
}

func TestMarksLineUp(t *testing.T) {
	for before, columns := range map[string]int{"λ→≤ ": 4, "名前 ": 5, "e\u0301 ": 2, "\t": 4, "🙂": 2, "\x1b[2J": 4} {
		lines := strings.Split(diag.Errorf("x", at(before+"bad\nmore", "bad\nmo"), "m").Error(), "\n")
		if want := "    | " + strings.Repeat(" ", columns) + "^^^"; lines[2] != want || strings.Contains(lines[1], "\x1b") {
			t.Errorf("after %q:\n%s", before, strings.Join(lines, "\n"))
		}
	}
}

func TestLongLinesAreQuotedInPart(t *testing.T) {
	filler := strings.Repeat("λ", 100_000)
	text := diag.Errorf("x", at(filler+"bad"+filler, "bad"), "m").Error()
	if len(text) > 500 || !strings.Contains(text, "λbadλ") || !strings.HasPrefix(text, "a.pcf:1:100001:") || strings.ContainsRune(text, '\uFFFD') {
		t.Error(text)
	}
}

func TestExitStatus(t *testing.T) {
	fault, limit := diag.Errorf("x", source.Span{}, "m"), diag.Limitf("x", source.Span{}, "m")
	for i, c := range []struct {
		err  error
		want int
	}{
		{nil, 0}, {fault, 1}, {errors.New("usage"), 2}, {fmt.Errorf("in a: %w", limit), 3}, {context.Canceled, 130},
		{diag.List{diag.Warningf("x", source.Span{}, "m"), limit}.Err(), 3},
	} {
		if got := diag.ExitStatus(c.err); got != c.want {
			t.Errorf("case %d: got %d, want %d", i, got, c.want)
		}
	}
}

func TestNearest(t *testing.T) {
	names := slices.Values([]string{"filter", "foldl", "foldr", "map", "x", "xs"})
	for word, want := range map[string]string{"fitler": "filter", "fold": "foldl", "Map": "map", "y": "", "length": ""} {
		if got := diag.Nearest(word, names); got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}
