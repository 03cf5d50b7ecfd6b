package display_test

import (
	"fmt"

	"pcflab/internal/display"
)

func ExampleTable() {
	columns := []display.Column{{Name: "engine"}, {Name: "value", Content: display.PCF}, {Name: "steps", Content: display.Number}}
	fmt.Println(display.Table("", columns, [][]string{
		{"krivine", "[1, 2]", "31"},
		{"tim", "[1, 2]", "108"},
		{"cam", "does not end"},
	}))
	// Output:
	// engine   value   steps
	// ───────  ──────  ─────
	// krivine  [1, 2]     31
	// tim      [1, 2]    108
	// cam      does not end
}

func ExampleHighlight() {
	fmt.Println(display.Highlight("λn. n <= 1"))
	// Output: <b class='pcf-keyword'>λ</b>n. n &lt;= <span class='pcf-number'>1</span>
}
