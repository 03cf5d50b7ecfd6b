// Package report writes marks as CSV, JSON and web pages.
package report

import (
	"embed"
	"fmt"
	"html/template"
	"net/url"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"pcflab/grader/internal/points"
	"pcflab/grader/marks"
	"pcflab/pcf/phrase"
)

// Signature is in every page that this package writes.
const Signature = `<meta name="generator" content="pcf grade">`

//go:embed pages
var pageFiles embed.FS

var pages = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"points": points.Format,
		"count":  phrase.Count[int64],
		"lines":  func(text string) []string { return slices.Collect(strings.Lines(text)) },
		// A diagnostic's quoted source and marks must not wrap, or the marks would shift.
		"quotes": func(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " 0123456789"), "|") },
		"link":   func(page string) string { return "feedback/" + url.PathEscape(page) },
		"style": func() (template.CSS, error) {
			css, err := pageFiles.ReadFile("pages/style.css")
			return template.CSS(css), err
		},
	}).ParseFS(pageFiles, "pages/*.html"))
})

// PageNames returns a file name for each student's feedback that is valid, and
// distinct, on every file system.
func PageNames(students []string) []string {
	names, taken := make([]string, len(students)), map[string]bool{}
	for i, student := range students {
		base := safeName(student)
		name := base
		for n := 2; taken[FoldName(name)]; n++ {
			name = fmt.Sprintf("%s~%d", base, n)
		}
		names[i], taken[FoldName(name)] = name+".html", true
	}
	return names
}

// FoldName is the same for two names that some file system takes for one.
func FoldName(name string) string { return strings.ToLower(norm.NFC.String(name)) }

func safeName(name string) string {
	const maxBytes = 120
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || strings.ContainsRune(" .,-_@+()'", r) {
			return r
		}
		return '_'
	}, strings.ToValidUTF8(name[:min(len(name), maxBytes)], ""))
	device, _, _ := strings.Cut(strings.ToUpper(name), ".")
	reserved := slices.Contains([]string{"CON", "PRN", "AUX", "NUL"}, device) ||
		len(device) == 4 && unicode.IsDigit(rune(device[3])) && (device[:3] == "COM" || device[:3] == "LPT")
	if device == "" || reserved || name[0] == '-' {
		return "_" + name
	}
	return name
}

// Verdict says in a word or two how a test ended.
func Verdict(test marks.Test) string {
	switch test.Status {
	case marks.Wrong:
		if test.Condition {
			return "not met"
		}
		return "wrong value"
	case marks.Crashed:
		return "run-time error"
	case marks.Limit:
		return "over a limit"
	case marks.Invalid:
		return "does not compile"
	case marks.Missing:
		return "no answer"
	case marks.Timeout:
		return "out of time"
	}
	return string(test.Status)
}
