package x86gen

import (
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate/core"
)

// parseDiagnostic turns what an executable reported back into the diagnostic
// that prints that way, so that callers have its code and its place. It returns
// nil if there is none.
func parseDiagnostic(program *core.Program, status int, report string) *diag.Diagnostic {
	const opening = "error["
	// A file's name may hold anything, so try each place where the header could be.
	for from := 0; ; {
		at := strings.Index(report[from:], opening)
		if at < 0 {
			return nil
		}
		place := strings.TrimSuffix(report[:from+at], ": ")
		from += at + len(opening)
		d := parseBody(report[from:])
		if status == diag.ExitLimit {
			d.Severity = diag.Limit
		}
		prints := func(span source.Span) bool {
			d.Span = span
			return d.Error() == report
		}
		if place == "" && prints(source.Span{}) || anySpan(program, func(span source.Span) bool {
			return span.File != nil && strings.HasPrefix(place, span.File.Name) && span.String() == place && prints(span)
		}) {
			return d
		}
	}
}

// parseBody reads a diagnostic from its code on, and skips the quoted source.
func parseBody(text string) *diag.Diagnostic {
	lines := strings.Split(text, "\n")
	code, message, _ := strings.Cut(lines[0], "]: ")
	d := &diag.Diagnostic{Code: diag.Code(code), Message: message}
	for _, line := range lines[1:] {
		line = strings.TrimPrefix(line, "  ")
		hint, isHint := strings.CutPrefix(line, "hint: ")
		gutter, quoted, isQuoted := strings.Cut(line, " |")
		switch last := len(d.Hints) - 1; {
		case isHint:
			d.Hints = append(d.Hints, hint)
		case last >= 0:
			d.Hints[last] += "\n" + strings.TrimPrefix(line, "      ")
		case isQuoted && strings.TrimSpace(gutter) == "":
			d.Label = strings.TrimLeft(quoted, " ^")
		case !isQuoted || strings.Trim(gutter, " 0123456789") != "":
			d.Details = append(d.Details, line)
		}
	}
	return d
}

// anySpan reports whether a place at which the program could stop is the wanted one.
func anySpan(program *core.Program, wanted func(source.Span) bool) bool {
	for _, check := range program.Checks {
		if wanted(check.Span) {
			return true
		}
	}
	for _, def := range program.Defs {
		if wanted(def.Span) {
			return true
		}
		for todo := []core.Expr{def.Body}; len(todo) > 0; {
			e := todo[len(todo)-1]
			if wanted(spanOf(e)) {
				return true
			}
			todo = append(todo[:len(todo)-1], core.Children(e)...)
		}
	}
	return false
}

func spanOf(e core.Expr) source.Span {
	switch e := e.(type) {
	case *core.Prim:
		return e.Span
	case *core.If:
		return e.Span
	case *core.App:
		return e.Span
	case *core.Case:
		return e.Span
	case *core.Fail:
		return e.Span
	}
	return source.Span{}
}
