package myst

import (
	"fmt"
	"slices"
	"strings"
)

// caption is what a directive is called on the page, before any title of its own.
func (d *directive) caption() string {
	switch d.form {
	case formExercise:
		return d.numbered("Exercise")
	case formFigure:
		return d.numbered("Figure")
	case formTable:
		return d.numbered("Table")
	case formTheorem:
		return d.numbered(capitalised(strings.TrimPrefix(d.name, "prf:")))
	case formMath:
		return fmt.Sprintf("(%d)", d.number)
	case formSolution:
		if d.exercise != nil && d.exercise.Number > 0 && enclosing(d, formExercise) == nil {
			return fmt.Sprintf("Solution to exercise %d", d.exercise.Number)
		}
		return "Solution"
	case formAdmonition:
		return admonitionCaption(d.name)
	}
	if caption := d.options["caption"].text(); caption != "" {
		return caption
	}
	return d.label().text()
}

func (d *directive) numbered(noun string) string {
	if d.number == 0 {
		return noun
	}
	return fmt.Sprintf("%s %d", noun, d.number)
}

func admonitionCaption(name string) string {
	switch {
	case name == "seealso":
		return "See also"
	case name == "dropdown", name == "toggle", name == "tab-item":
		return "Details"
	case among(titledNames, name):
		return "Note"
	}
	return capitalised(name)
}

func capitalised(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// lead is what stands before a directive's own title.
func (d *directive) lead() string {
	if d.form == formAdmonition {
		return ""
	}
	return d.caption() + ": "
}

// folded reports whether the reader opens the block with a click.
func (d *directive) folded() bool {
	classes := d.options["class"].words()
	return d.form == formSolution || among("dropdown toggle tab-item", d.name) ||
		slices.Contains(classes, "dropdown") || slices.Contains(classes, "toggle")
}

// openBox starts an admonition, a theorem, an exercise or a solution, up to its title if it has one.
func (d *directive) openBox(id string) string {
	class := attribute("class", "box box-"+d.style())
	start := "<div" + class + id + `><p class="box-title">`
	if d.folded() {
		firstTab := d.name == "tab-item" && d.PreviousSibling() == nil
		if d.has("open") || firstTab {
			id += " open"
		}
		start = "<details" + class + id + `><summary class="box-title">`
	}
	if d.title() == nil {
		return start + d.caption() + d.titleEnd()
	}
	return start + d.lead()
}

// style picks the colour of a box from its name or its classes.
func (d *directive) style() string {
	for _, name := range append([]string{d.name}, d.options["class"].words()...) {
		switch name {
		case "exercise", "solution", "important", "tip", "warning", "danger":
			return name
		case "hint":
			return "tip"
		case "attention":
			return "warning"
		case "caution", "error":
			return "danger"
		}
	}
	return "note"
}

func (d *directive) titleEnd() string {
	switch {
	case d.form == formTable:
		return "</figcaption>\n"
	case d.folded():
		return "</summary>\n"
	}
	return "</p>\n"
}
