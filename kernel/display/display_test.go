package display

import (
	"strings"
	"testing"
)

func TestDrawGivesEveryForm(t *testing.T) {
	p, err := Draw(t.Context(), "let double x = x + x;\n%step double 2\n%memory double 21")
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(p.HTML(), "<pcf-player-1 "); got != 2 {
		t.Errorf("the HTML has %d players, want 2", got)
	}
	if !strings.Contains(p.SVG(), "ADDRESS STACK") || !strings.Contains(p.String(), "The value is 42") {
		t.Errorf("the still or the text is wrong:\n%s", p)
	}
}

func TestDrawReportsFaults(t *testing.T) {
	if p, err := Draw(t.Context(), "%derive 1\n1 / 0"); err == nil || !strings.Contains(p.String(), "⊢ 1 : Int") {
		t.Errorf("got %v and\n%s", err, p)
	}
	if p, err := Draw(t.Context(), "1 + 1"); err == nil || !strings.HasPrefix(p.SVG(), "<svg") {
		t.Errorf("a cell with no picture gave %v", err)
	}
}
