package display_test

import (
	"fmt"

	"pcflab/kernel/display"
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
