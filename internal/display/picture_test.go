package display

import (
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/internal/draw"
	"pcflab/pcf/phrase"
	"pcflab/pcf/types"
	"pcflab/translate/ski"
)

const factorial = "rec f. λn. if n = 0 then 1 else n * f (n - 1)"

func TestDerivation(t *testing.T) {
	wantText(t, Derivation(derived("λx. x + 1")), `───────────────── Var   ───────────────── Int
x : Int ⊢ x : Int       x : Int ⊢ 1 : Int
───────────────────────────────────────── IntOp
          x : Int ⊢ x + 1 : Int
        ──────────────────────── Abs
        ⊢ λx. x + 1 : Int -> Int`)
	wantText(t, Derivation(derived(factorial)), "Γ₂ ⊢ n = 0 : Bool", "where Γ₁ = f : Int -> Int\n      Γ₂ = Γ₁, n : Int")
	wantText(t, Derivation(derived("1 + True")), "Bool ✗", "✗ Fails here: ")
	wantText(t, Derivation(derived("1 : []")), "⊢ (1 : []) : [Int]")
}

func TestALargeDerivationFoldsButShowsItsFailure(t *testing.T) {
	p := Derivation(derived("[" + strings.Repeat("("+factorial+") 1, ", 8) + "(" + factorial + ") True]"))
	parts, open := len(attributes(p, "details", "style")), len(attributes(p, "details", "open"))
	if parts < 8 || open > 1 || !strings.Contains(strings.Join(attributes(p, "img", "alt"), ""), "Fails here") {
		t.Errorf("%d parts, %d open", parts, open)
	}
	if size := len(Derivation(derived("λ" + strings.Repeat("y", 50_000) + ". 1")).HTML()); size > 20_000 {
		t.Errorf("one long name takes %d bytes", size)
	}
	huge := Derivation(derived(strings.Repeat("1 + ", 2000) + "1"))
	wantNote(t, huge, "The tree is cut to 400 judgements")
	if size := len(huge.HTML()); size > 1_000_000 {
		t.Errorf("the output has %d bytes", size)
	}
}

func TestUnification(t *testing.T) {
	wantText(t, Unification(must(types.UnifyTerm(resolved("λf x. f (f x)")))), "Decompose ⇒ {", "becomes (d -> d) -> d -> d.")
	wantText(t, Unification(must(types.UnifyTerm(resolved("λx. x x")))), "Check ⇒ ⊥", "no solution")
}

func translated(t *testing.T, program string) *ski.Program {
	return must(ski.Translate(t.Context(), lowered(program), ski.Thesis))
}

func TestTreeHasTheFunctionOnTheLeft(t *testing.T) {
	p := Tree(t.Context(), translated(t, "main :: Int = 8 - 3").Main)
	wantText(t, p, "main =\n@\n├─ @\n│  ├─ SUB\n│  └─ 8\n└─ 3")
	x := map[string]float64{}
	for _, label := range p.still().Labels {
		x[label.Runs[0].Text] = label.X
	}
	if p.Err() != nil || x["SUB"] >= x["8"] || x["8"] >= x["3"] {
		t.Errorf("%v; the leaves are at %v", p.Err(), x)
	}
}

func TestALargeTreeIsFoldedWithANote(t *testing.T) {
	def := translated(t, "main :: Int = (λa b c d e f. f + e + d + c + b + a) 1 2 3 4 5 6").Main
	p := Tree(t.Context(), def)
	drawn := strings.Count(p.Text(), "\n") - strings.Count(p.Text(), "─ … ") - 1
	wantNote(t, p, phrase.Plural(2*ski.Size(def.Body)-1-drawn, "node")+" are folded")
}

func TestWithoutPcfDrawAPictureIsTextAndSaysWhy(t *testing.T) {
	Close()
	t.Setenv("PCF_DRAW", "")
	t.Setenv("PATH", t.TempDir())
	for _, p := range []Picture{Tree(t.Context(), translated(t, "main :: Int = 8 - 3").Main), DerivationGraph(t.Context(), derived("8"))} {
		wantNote(t, p, "Shown as text: pcf-draw is not installed beside pcf.")
		if p.Err() == nil || len(p.Bundle()) != 2 || !strings.Contains(p.DOT(), "8") {
			t.Errorf("%v, %v", p.Err(), p.Bundle())
		}
	}
}

func stackTrace(stacks ...[]string) *amachine.Trace {
	trace := &amachine.Trace{Result: amachine.Result{Value: "v"}}
	for i, stack := range stacks {
		trace.Frames = append(trace.Frames, amachine.Frame{Step: int64(i), Rule: amachine.Rule{Name: "push"},
			State: amachine.State{Parts: []amachine.Part{{Name: "Stack", Items: stack}}}})
	}
	return trace
}

func TestCompareFindsWhatAStepChanged(t *testing.T) {
	for _, c := range []struct{ before, after, want string }{
		{"a,a", "a,a,a", "+a,a,a"},
		{"a,b,c", "d,c", "-a,-b,+d,c"},
		{"a,b,… 1 more", "c,a,… 2 more", "+c,a,… 2 more"},
		{"c,a,… 2 more", "a,b,… 1 more", "-c,a,b,… 1 more"},
		{"a", "b", "-a,+b"},
	} {
		var got []string
		for _, e := range compare(strings.Split(c.before, ","), strings.Split(c.after, ",")) {
			got = append(got, map[string]string{"pcf-new": "+", "pcf-gone": "-"}[e.kind]+e.item)
		}
		if strings.Join(got, ",") != c.want {
			t.Errorf("%s to %s: got %v, want %s", c.before, c.after, got, c.want)
		}
	}
}

func TestALongTraceIsCutWithANote(t *testing.T) {
	stacks := make([][]string, maxFrames+10)
	p := Trace("long", stackTrace(stacks...))
	wantNote(t, p, "Cut after 19,999 steps")
	wantText(t, p, "This table is cut after step 200.")
}

func TestTablesAndListingsStateTheirCuts(t *testing.T) {
	rows := make([][]string, maxTableRows+1)
	rows[0] = []string{strings.Repeat("λ", maxCellLength+1)}
	table := Table("", []Column{{Name: "a"}}, rows)
	wantNote(t, table, "Cut after 2,000 rows of 2001.")
	wantNote(t, table, "Cut to 2,000 characters: 1 cell.")
	listing := Listing("", strings.Repeat("x", maxLineLength+1)+strings.Repeat("\nnop", maxListingLines), Assembly)
	wantNote(t, listing, "Cut after 5,000 lines of 5001. Cut to 20,000 characters: 1 line.")
}

func TestUsersTextStaysText(t *testing.T) {
	const odd = `<blink a='1' b="2">&amp;\N\"` + "\x01\xff]]>"
	chain := &ski.Chain{Start: odd, Sign: "→", Steps: []ski.Step{{Rule: odd, Law: odd, Term: odd}}, Err: errors.New(odd)}
	failing := derived("1")
	failing.Failure, failing.Context = odd, &types.Context{Name: odd, Type: failing.Type}
	pictures := func() []Picture {
		return []Picture{
			Table(odd, []Column{{odd, PCF}}, [][]string{{odd}}), Listing(odd, odd, Assembly), Chain(odd, chain),
			Trace(odd, stackTrace([]string{odd}, nil)), Derivation(failing), DerivationGraph(t.Context(), failing),
			Tree(t.Context(), &ski.Def{Name: odd, Body: ski.Apply(ski.Const(odd), ski.Const(`a\`))}),
		}
	}
	again := pictures()
	for i, p := range pictures() {
		if !maps.Equal(p.Bundle(), again[i].Bundle()) {
			t.Errorf("picture %d differs from run to run", i)
		}
		markup := []string{p.Page()}
		if p.kit != stillKit {
			for _, f := range framesOf[string](p) {
				markup = append(markup, f.Shows)
			}
		}
		if strings.Contains(fmt.Sprint(markup), "<blink") {
			t.Errorf("picture %d holds a user's tag", i)
		}
		checkDrawings(t, p)
	}
}

func checkDrawings(t *testing.T, p Picture) {
	t.Helper()
	drawings := []string{p.SVG()}
	for _, address := range attributes(p, "img", "src") {
		drawings = append(drawings, string(must(base64.StdEncoding.DecodeString(strings.TrimPrefix(address, "data:image/svg+xml;base64,")))))
	}
	for _, svg := range drawings {
		if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "<blink") {
			t.Errorf("%v in %.300s", err, svg)
		}
	}
	if p.DOT() != "" {
		if _, err := draw.Shared().Layout(t.Context(), p.DOT()); err != nil {
			t.Errorf("%v in %s", err, p.DOT())
		}
	}
}

func TestWithoutAssets(t *testing.T) {
	html := Stack(memoryOf(t, golden("linear.pcf"), 5), Listing("", "1", PCF)).HTML()
	if bare := WithoutAssets(html); strings.Contains(bare, "<script") || strings.Contains(bare, "<style") ||
		!strings.Contains(bare, playerElement) || strings.Count(html, "<script>") != 2 {
		t.Errorf("got %.300s", bare)
	}
}
