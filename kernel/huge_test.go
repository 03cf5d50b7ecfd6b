//go:build !race

// These run on one goroutine, and the race detector would only make them slow.

package kernel

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
)

// plainUses is a cell for each command that takes a term, with TERM in its place.
func plainUses() []string {
	uses := []string{"TERM"}
	special := map[string]string{"machine": "krivine TERM", "within": "1000 TERM => TERM", "random": "--count 2 λb. if b then TERM else TERM"}
	for _, c := range sortedCommands() {
		if c.name != "signature" && (c.then == cell.Term || c.then == cell.Program) {
			use := "%" + c.name + " " + cmp.Or(special[c.name], "TERM")
			if slices.Contains(c.options, shownStepsOption) {
				use += " --max-steps 5"
			}
			uses = append(uses, use)
		}
	}
	return uses
}

// otherUses are the options that lead to other code, once a term has been read.
var otherUses = []string{
	"assert TERM => TERM", "%derive --latex TERM", "%step --tree TERM", "%step --strategy need --max-steps 5 TERM",
	"%ski --rules --max-steps 5 TERM", "%ski --reduce --max-steps 5 TERM", "%ski --compare TERM", "%ski --run TERM",
	"%asm --emit core TERM", "%compile --backend thesis TERM",
}

// Every command must take each of these, or refuse it as a limit, in a few words.
func TestHugeInputs(t *testing.T) {
	named := regexp.MustCompile(`error\[[a-z-]+\]: `)
	for name, term := range map[string]string{
		"parentheses": strings.Repeat("(", 100_000) + "1" + strings.Repeat(")", 100_000),
		"sum":         enginetest.Numbered(100_000, "1", " + "),
		"list":        "[" + enginetest.Numbered(10_000, "#", ", ") + "]",
		"doubling":    "(let x0 = 1 in " + enginetest.Numbered(60, "let x@ = (x#, x#) in", " ") + " x60)",
		"lambdas":     "(" + enginetest.Numbered(200, "λx#.", " ") + enginetest.Numbered(200, "x#", " + ") + ") " + enginetest.Numbered(200, "1", " "),
		"infinite":    "(rec ones. 1 : ones)",
	} {
		t.Run(name, func(t *testing.T) {
			s := NewSession(Options{Dir: t.TempDir(), Limits: budget.Limits{Steps: 100_000, Memory: 128 << 20}})
			execute(t, s, "let kept = 7;")
			uses := plainUses()
			if name != "parentheses" && name != "sum" {
				uses = append(uses, otherUses...)
			}
			for _, use := range uses {
				code := strings.ReplaceAll(use, "TERM", term)
				outputs, err := s.Execute(t.Context(), Cell{Code: code})
				if len(outputs) == 0 {
					t.Errorf("%s shows nothing", use)
				} else if text := outputs[len(outputs)-1].Text; err != nil && (diag.ExitStatus(err) != diag.ExitLimit || !named.MatchString(text) || len(text) > 2000) {
					t.Errorf("%s: %.2000s", use, text)
				}
			}
			code := "%derive " + term
			s.Complete(code, len(code)/2)
			s.Inspect(code, len(code)/2)
			s.Completeness(code)
			converse(t, s, "kept", "result: 7 :: Int")
		})
	}
}
