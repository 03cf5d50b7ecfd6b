package tex

import (
	"slices"
	"strings"
)

// An outline is what stands in a formula outside every group and environment.
type outline struct {
	columns, rows bool // it has & or \\ there
	depth         int  // how many groups and environments are left open
}

func outlineOf(formula string) (o outline) {
	for i := 0; i < len(formula); i++ {
		switch rest := formula[i:]; {
		case rest[0] == '{', strings.HasPrefix(rest, `\begin{`):
			o.depth++
		case rest[0] == '}', strings.HasPrefix(rest, `\end{`):
			o.depth--
		case rest[0] == '&':
			o.columns = o.columns || o.depth == 0
		case rest[0] == '\\':
			o.rows = o.rows || o.depth == 0 && strings.HasPrefix(rest, `\\`)
			i++
		}
	}
	return o
}

// AllBalanced reports whether each formula closes what it opens.
func AllBalanced(formulas []string) bool {
	return !slices.ContainsFunc(formulas, func(formula string) bool { return outlineOf(formula).depth != 0 })
}

// Enclose puts around a formula the environment that its bare & or \\ needs.
func Enclose(formula string) string {
	switch o := outlineOf(formula); {
	case o.columns:
		return `\begin{aligned}` + "\n" + formula + "\n" + `\end{aligned}`
	case o.rows:
		return `\begin{gathered}` + "\n" + formula + "\n" + `\end{gathered}`
	}
	return formula
}
