package notation

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestWhatFitsIsWhole(t *testing.T) {
	got := Render(func(p *Printer) { p.List(40, " ", func(i int) { p.Int(i) }) })
	if !strings.HasPrefix(got, "0 1 2") || !strings.HasSuffix(got, "38 39") {
		t.Errorf("got %s", got)
	}
}

func TestEndlessFormulasAreCutAndStayBalanced(t *testing.T) {
	var tree, leftward, wide Doc
	tree = func(p *Printer) { p.Pair(tree, tree) }
	leftward = func(p *Printer) { p.Then(leftward, Text("⟨⟩")) }
	wide = func(p *Printer) { p.Between("⟨", "⟩", func() { p.List(1<<30, " ", func(int) { wide(p) }) }) }
	for _, doc := range []Doc{tree, leftward, wide} {
		got := Render(doc)
		size := utf8.RuneCountInString(got)
		if size > Width || size < Width/8 || !strings.Contains(got, Ellipsis) || strings.Count(got, "⟨") != strings.Count(got, "⟩") {
			t.Errorf("got %s", got)
		}
	}
}

func TestALongNameIsCut(t *testing.T) {
	if got := Render(Text(strings.Repeat("é", 1000))); got != strings.Repeat("é", Width-1)+Ellipsis {
		t.Errorf("got %s", got)
	}
}

func TestAMemoWritesOnlyWhatIsNew(t *testing.T) {
	var memo Memo[string]
	written := ""
	show := func(stack ...string) string {
		return strings.Join(memo.Column("Stack", len(stack), func(i int) string { return stack[i] }, func(i int) Doc {
			written += stack[i]
			return Text(stack[i] + "!")
		}).Items, " ")
	}
	if got := show("b", "a") + ", " + show("c", "b", "a") + ", " + show("d", "a"); got != "b! a!, c! b! a!, d! a!" || written != "bacd" {
		t.Errorf("got %s, having written %s", got, written)
	}
}

func TestAColumnCountsWhatItLeavesOut(t *testing.T) {
	items := Column("Stack", 1_000_012, func(i int) Doc { return Text(Subscript(i)) }).Items
	if got := strings.Join(items[10:], " | "); got != "₁₀ | ₁₁ | … 1,000,000 more" {
		t.Errorf("got %s", got)
	}
}
