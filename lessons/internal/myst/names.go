package myst

import (
	"fmt"
	"slices"
	"strings"

	"pcflab/pcf/diag"
)

const (
	// These boxes are called by their names. The rest take a title.
	admonitionNames = "note tip hint important warning caution danger error attention seealso"
	titledNames     = "admonition dropdown toggle margin sidebar topic card tab-item"
	// These come after "prf:", as in sphinx-proof, and all but a proof are numbered.
	theoremNames = "proof theorem lemma corollary proposition definition example remark axiom algorithm conjecture property observation"

	commonOptions = "class name label"
	imageOptions  = "alt width height scale align target figclass figwidth"
	codeOptions   = "caption linenos lineno-start number-lines emphasize-lines force"
)

// A meaning is the form of some directives, with the options that they take.
type meaning struct {
	form           form
	names, options string
}

func meanings() []meaning {
	return []meaning{
		{formCell, "code-cell", "tags answer test given points nbgrader"},
		{formWritten, "written-answer", "points"},
		{formCode, "code-block code sourcecode", codeOptions},
		{formCode, "literalinclude", codeOptions + " language lines start-after end-before"},
		{formMath, "math", "nowrap"},
		{formImage, "image", imageOptions},
		{formFigure, "figure", imageOptions},
		{formTable, "table list-table", "header-rows stub-columns align width widths"},
		{formExercise, "exercise exercise-start", "nonumber"},
		{formSolution, "solution solution-start", ""},
		{formAdmonition, admonitionNames + " " + titledNames, "open icon color animate sync selected"},
		{formTheorem, "prf:" + strings.ReplaceAll(theoremNames, " ", " prf:"), "nonumber"},
		{formQuote, "epigraph pull-quote", ""},
		{formGroup, "tab-set div container", "sync-group"},
		// The site has its own navigation.
		{formNothing, "exercise-end solution-end tableofcontents toctree contents", ""},
	}
}

func meaningOf(name string) meaning {
	for _, m := range meanings() {
		if among(m.names, name) {
			return m
		}
	}
	return meaning{}
}

// among reports whether a list with spaces between has a word.
func among(list, word string) bool {
	for known := range strings.FieldsSeq(list) {
		if known == word {
			return true
		}
	}
	return false
}

// adviceOn is the hint for a directive that we lack.
func adviceOn(name string) string {
	switch name {
	case "pcf", "pcf+":
		return "write {code-cell} for a cell that runs, or pcf without braces for code that does not"
	case "include":
		return "{literalinclude} shows a file as code, and %load in a cell runs one"
	case "raw", "raw-cell", "eval-rst":
		return "write it in Markdown"
	case "csv-table":
		return "use a Markdown table or {list-table}"
	case "glossary":
		return "use a definition list"
	case "bibliography":
		return "use footnotes or a list"
	case "mermaid", "graphviz", "tikz":
		return "save the diagram as SVG or PNG, and use {figure}"
	}
	var known []string
	for _, m := range meanings() {
		known = slices.AppendSeq(known, strings.FieldsSeq(m.names))
	}
	if slices.Contains(known, "prf:"+name) {
		return fmt.Sprintf("did you mean %q?", "prf:"+name)
	}
	if diag.Nearest(name, slices.Values(known)) != "" {
		return suggest(name, known)
	}
	return "the usual ones are code-cell, note, warning, admonition, exercise, solution, figure, table and math"
}

// suggest words a hint for a name that is not among known.
func suggest(name string, known []string) string {
	if near := diag.Nearest(name, slices.Values(known)); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "choose from " + strings.Join(known, ", ")
}
