package myst

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"
)

// shortCode is the longest code that a page keeps on one line. It fits a phone.
const shortCode = 26

// resolve gives the parsed tree its meaning, and collects what the caller needs.
func (doc *Document) resolve() {
	for _, n := range descendants(doc.root) {
		doc.reshape(n)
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
			doc.addLink(n, &Link{Kind: ToAnything, Destination: withoutCourseScheme(unescape(n.Destination)), Offset: n.Pos()})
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

// reshape turns the forms that only spell another differently into that other.
func (doc *Document) reshape(node ast.Node) {
	switch n := node.(type) {
	case *ast.Blockquote:
		if name, ok := n.AttributeString(alertAttribute); ok {
			replace(n, &directive{form: formAdmonition, name: name.(string)})
		}
	case *ast.AutoLink:
		if address := n.URL(doc.source); withoutCourseScheme(string(address)) != string(address) {
			replace(n, newLink(address))
		}
	case *directive:
		doc.readOptions(n)
		doc.checkOptions(n)
		if n.name == "list-table" {
			doc.convertListTable(n)
		} else if among(admonitionNames, n.name) && n.title() != nil && n.ChildCount() == 1 {
			replace(n.title(), ast.NewParagraph()) // "{note} Text." has no title: that is its body
		}
	}
}

// replace puts a node in the place of another, with the other's children.
func replace(old, fresh ast.Node) {
	fresh.SetPos(old.Pos())
	moveChildren(old, fresh)
	old.Parent().ReplaceChild(old.Parent(), old, fresh)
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
	label := d.label()
	if d.isNumbered() {
		d.number = doc.count(d.caption())
	}
	switch d.form {
	case formUnknown:
		doc.fail(d.Pos(), fmt.Sprintf("there is no directive {%s}", d.name), adviceOn(d.name))
	case formCell, formWritten:
		doc.readCell(d)
	case formCode:
		doc.resolveListing(d)
	case formExercise:
		d.exercise = &Exercise{Number: d.number}
		doc.Exercises, exercises[label.text()] = append(doc.Exercises, d.exercise), d.exercise
	case formSolution:
		doc.findExercise(d, exercises)
	case formImage, formFigure:
		doc.resolveImage(d)
	case formMath:
		doc.HasMath = true
	case formTarget:
		label = option{value: d.argument, offset: d.Pos()}
	}
	if label.text() != "" {
		d.id = doc.addLabel(label.text(), doc.anchorOf(d), max(label.offset, d.Pos()))
	} else if d.form == formExercise {
		d.id = doc.addAnchor(Slug(d.caption()), doc.anchorOf(d))
	}
}

func (d *directive) isNumbered() bool {
	switch d.form {
	case formExercise, formTheorem:
		return !d.has("nonumber") && d.name != "prf:proof"
	case formMath:
		return d.label().text() != ""
	case formTable:
		return d.title() != nil
	}
	return d.form == formFigure
}

func (d *directive) label() option {
	if o, ok := d.options["label"]; ok {
		return o
	}
	return d.options["name"]
}

func (doc *Document) count(kind string) int {
	doc.counts[kind]++
	return doc.counts[kind]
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
