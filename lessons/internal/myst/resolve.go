package myst

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"
)

const (
	admonitionNames = "note tip hint important warning caution danger error attention seealso admonition dropdown toggle margin sidebar"
	otherNames      = "code-cell code-block code math image figure exercise exercise-start exercise-end " +
		"solution solution-start solution-end written-answer"
)

// shortCode is the longest code that a page keeps on one line. It fits a phone.
const shortCode = 26

func formOf(name string) form {
	switch strings.TrimSuffix(name, "-start") {
	case "exercise":
		return formExercise
	case "solution":
		return formSolution
	}
	switch name {
	case "code-cell":
		return formCell
	case "code-block", "code", "sourcecode":
		return formCode
	case "math":
		return formMath
	case "image":
		return formImage
	case "figure":
		return formFigure
	case "written-answer":
		return formWritten
	case "exercise-end", "solution-end", "tableofcontents", "toctree": // the site has its own navigation
		return formNothing
	}
	if slices.Contains(strings.Fields(admonitionNames), name) {
		return formAdmonition
	}
	return formUnknown
}

// resolve gives the parsed tree its meaning, and collects what the caller needs.
func (doc *Document) resolve() {
	for _, n := range descendants(doc.root) {
		if name, ok := n.AttributeString(alertAttribute); ok && n.Kind() == ast.KindBlockquote {
			replaceByAlert(n, name.(string))
		}
	}
	doc.closeGates()
	nodes := descendants(doc.root)
	exercises := map[string]*Exercise{}
	for _, n := range nodes {
		switch n := n.(type) {
		case *directive:
			doc.resolveDirective(n, exercises)
		case *ast.Heading:
			doc.resolveHeading(n)
		case *ast.Link:
			doc.addLink(n, &Link{Kind: ToAnything, Destination: unescape(n.Destination), Offset: n.Pos()})
		case *ast.Image:
			doc.addLink(n, &Link{Kind: ToImage, Destination: unescape(n.Destination), Offset: n.Pos()})
		case *ast.CodeSpan:
			if utf8.RuneCountInString(doc.plainText(n)) <= shortCode {
				n.SetAttributeString("class", "short")
			}
		case *role:
			doc.resolveRole(n)
		case *inlineMath:
			doc.HasMath = true
		case *ast.HTMLBlock, *ast.RawHTML:
			doc.readMarkup(n)
		}
	}
	if doc.Title == "" && doc.HasTopHeading() {
		doc.Title = doc.Headings[0].Text
	}
	doc.guardSolutions(nodes)
}

func replaceByAlert(quote ast.Node, name string) {
	alert := &directive{form: formAdmonition, name: name}
	alert.SetPos(quote.Pos())
	for quote.HasChildren() {
		alert.AppendChild(alert, quote.FirstChild())
	}
	quote.Parent().ReplaceChild(quote.Parent(), quote, alert)
}

// closeGates moves what stands between {exercise-start} and {exercise-end}, or
// their {solution} twins, into the first. Jupyter Book needs that form around cells.
func (doc *Document) closeGates() {
	var open []*directive
	for _, n := range descendants(doc.root) {
		d, ok := n.(*directive)
		if ok && strings.HasSuffix(d.name, "-start") && d.form != formUnknown {
			open = append(open, d)
		}
		if !ok || d.form != formNothing || !strings.HasSuffix(d.name, "-end") {
			continue
		}
		name, last := strings.TrimSuffix(d.name, "-end"), len(open)-1
		if last < 0 || last >= MaxNesting || open[last].name != name+"-start" || open[last].Parent() != d.Parent() {
			doc.fail(d.Pos(), fmt.Sprintf("this {%s} has no {%s-start}", d.name, name), "")
			continue
		}
		start := open[last]
		for start.NextSibling() != d {
			start.AppendChild(start, start.NextSibling())
		}
		start.name, open = name, open[:last]
	}
	for _, d := range open {
		doc.fail(d.Pos(), fmt.Sprintf("this {%s} has no {%s-end}", d.name, strings.TrimSuffix(d.name, "-start")), "")
	}
}

func (doc *Document) resolveDirective(d *directive, exercises map[string]*Exercise) {
	doc.readOptions(d)
	label := d.label()
	switch d.form {
	case formUnknown:
		doc.fail(d.Pos(), fmt.Sprintf("there is no directive {%s}", d.name), suggest(d.name, strings.Fields(otherNames+" "+admonitionNames)))
	case formCell, formWritten:
		doc.readCell(d)
	case formAdmonition:
		doc.checkOptions(d, "class name label open icon color animate")
	case formExercise:
		doc.checkOptions(d, "class name label nonumber")
		d.exercise = &Exercise{Number: doc.number(d)}
		doc.Exercises, exercises[label.text()] = append(doc.Exercises, d.exercise), d.exercise
	case formSolution:
		doc.checkOptions(d, "class name label")
		doc.findExercise(d, exercises)
	case formImage, formFigure:
		doc.resolveImage(d)
	case formMath:
		if doc.HasMath = true; label.text() != "" {
			doc.number(d)
		}
	case formTarget:
		label = option{value: d.argument, offset: d.Pos()}
	}
	if label.text() != "" {
		d.id = doc.addLabel(label.text(), doc.anchorOf(d), max(label.offset, d.Pos()))
	} else if d.form == formExercise {
		d.id = doc.addAnchor(fmt.Sprintf("exercise-%d", d.number), doc.anchorOf(d))
	}
}

func (d *directive) label() option {
	if o, ok := d.options["label"]; ok {
		return o
	}
	return d.options["name"]
}

func (doc *Document) number(d *directive) int {
	doc.counts[d.form]++
	d.number = doc.counts[d.form]
	return d.number
}

// findExercise ties a solution to the exercise that it names, or else to the last one.
func (doc *Document) findExercise(d *directive, exercises map[string]*Exercise) {
	switch {
	case d.argument != "":
		if d.exercise = exercises[d.argument]; d.exercise == nil {
			doc.fail(d.Pos(), fmt.Sprintf("no exercise above has the label %q", d.argument), "")
		}
	case len(doc.Exercises) > 0:
		d.exercise = doc.Exercises[len(doc.Exercises)-1]
	}
}

func (doc *Document) resolveImage(d *directive) {
	doc.checkOptions(d, "alt width height align scale class figclass name label")
	d.link = &Link{Kind: ToImage, Destination: d.argument, Offset: d.Pos()}
	doc.Links = append(doc.Links, d.link)
	if d.form == formFigure {
		doc.number(d)
	}
}

// caption is what a directive is called on the page, before any title of its own.
func (d *directive) caption() string {
	switch {
	case d.form == formExercise:
		return fmt.Sprintf("Exercise %d", d.number)
	case d.form == formSolution && d.exercise != nil && enclosing(d, formExercise) == nil:
		return fmt.Sprintf("Solution to exercise %d", d.exercise.Number)
	case d.form == formSolution:
		return "Solution"
	case d.form == formFigure:
		return fmt.Sprintf("Figure %d", d.number)
	case d.form == formMath:
		return fmt.Sprintf("(%d)", d.number)
	case d.form != formAdmonition:
		return d.label().text()
	}
	switch d.name {
	case "seealso":
		return "See also"
	case "admonition", "margin", "sidebar":
		return "Note"
	case "dropdown", "toggle":
		return "Details"
	}
	return strings.ToUpper(d.name[:1]) + d.name[1:]
}

func (doc *Document) anchorOf(d *directive) Anchor {
	switch {
	case d.form == formTarget && d.NextSibling() != nil && d.NextSibling().Kind() == ast.KindHeading:
		return Anchor{Text: doc.plainText(d.NextSibling()), Heading: true}
	case d.form == formTarget:
		return Anchor{Text: d.argument}
	case d.form == formAdmonition && d.title() != nil:
		return Anchor{Text: doc.plainText(d.title())}
	}
	return Anchor{Text: d.caption()}
}

// folded reports whether the reader opens the block with a click.
func (d *directive) folded() bool {
	classes := d.options["class"].words()
	return d.form == formSolution || d.name == "dropdown" || d.name == "toggle" ||
		slices.Contains(classes, "dropdown") || slices.Contains(classes, "toggle")
}

// guardSolutions refuses whatever would publish an assignment's secrets.
func (doc *Document) guardSolutions(nodes []ast.Node) {
	assignment := doc.IsAssignment()
	for _, n := range nodes {
		d, ok := n.(*directive)
		switch {
		case !ok:
		case d.form == formSolution && assignment:
			doc.fail(d.Pos(), "a {solution} in an assignment would be handed to the students", "put it in a cell with the option \":answer: NAME\"")
		case d.cell != nil && d.cell.Grading == nil && HoldsSecret(d.cell.Source):
			doc.fail(d.Pos(), "this cell marks a solution or hidden tests, which would be published", "give it the option \":answer: NAME\" or \":test: NAME\"")
		}
	}
}

// HoldsSecret reports whether text has one of nbgrader's markers of what students may not see.
func HoldsSecret(text string) bool {
	return slices.ContainsFunc([]string{"SOLUTION", "HIDDEN TESTS", "MARK SCHEME"}, func(region string) bool {
		return strings.Contains(text, "BEGIN "+region) || strings.Contains(text, "END "+region)
	})
}
