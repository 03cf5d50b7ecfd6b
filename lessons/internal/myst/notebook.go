package myst

import (
	"fmt"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	east "github.com/yuin/goldmark/extension/ast"
)

// A Part is one cell of a notebook: a Cell of the lesson, or the prose between two.
type Part struct {
	Cell     *Cell
	Markdown string
	boundary bool // the prose before and after it stays apart
}

// Parts writes the lesson in the plain Markdown that Jupyter shows. A cell inside
// a box or a list is lifted out of it, but a solution stays folded, as text.
func (doc *Document) Parts() []Part {
	return slices.DeleteFunc(doc.childParts(doc.root, "\n\n"), func(p Part) bool { return p.boundary })
}

func prose(markdown string) []Part {
	if markdown = strings.TrimRight(markdown, "\n"); markdown == "" {
		return nil
	}
	return []Part{{Markdown: markdown}}
}

// merge joins neighbouring pieces of prose.
func merge(parts []Part, separator string) []Part {
	var merged []Part
	var run []string
	for _, part := range append(parts, Part{}) {
		if part.Markdown != "" {
			run = append(run, part.Markdown)
			continue
		}
		merged, run = append(append(merged, prose(strings.Join(run, separator))...), part), nil
	}
	return merged[:len(merged)-1]
}

func (doc *Document) childParts(n ast.Node, separator string) []Part {
	var parts []Part
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		parts = append(parts, doc.blockParts(child)...)
	}
	return merge(parts, separator)
}

func (doc *Document) blockParts(node ast.Node) []Part {
	switch n := node.(type) {
	case *directive:
		return doc.directiveParts(n)
	case *ast.Paragraph, *ast.TextBlock:
		return prose(doc.inlineMarkdown(n))
	case *ast.Heading:
		heading := strings.Repeat("#", n.Level) + " " + strings.ReplaceAll(doc.inlineMarkdown(n), "\n", " ")
		return append([]Part{{boundary: true}}, prose(heading)...)
	case *ast.ThematicBreak:
		return prose("* * *")
	case *ast.CodeBlock:
		return prose(fenced("", doc.body(n)))
	case *ast.HTMLBlock:
		return prose(doc.safeHTML(n, notebookURL))
	case *ast.Blockquote:
		return quoted(doc.childParts(n, "\n\n"))
	case *ast.List:
		return doc.listParts(n)
	case *east.Table:
		return prose(doc.tableMarkdown(n))
	case *east.DefinitionTerm:
		return prose("**" + doc.inlineMarkdown(n) + "**")
	case *east.FootnoteList:
		return append(prose("* * *"), doc.childParts(n, "\n\n")...)
	case *east.Footnote:
		return merge(append(prose(fmt.Sprintf("<sup>%d</sup>", n.Index)), doc.childParts(n, "\n\n")...), " ")
	case *title:
		return nil
	}
	return doc.childParts(node, "\n\n")
}

func (doc *Document) directiveParts(d *directive) []Part {
	switch d.form {
	case formCell, formWritten:
		if d.cell.Solution {
			return solutionParts(d.cell)
		}
		if d.cell.Has(Check) {
			return append(prose("Check your answer:"), Part{Cell: d.cell})
		}
		return []Part{{Cell: d.cell}}
	case formCode:
		return append(prose(escapeMarkdown(d.options["caption"].text())), prose(fenced(d.language(), doc.code(d)))...)
	case formMath:
		if d.number > 0 {
			return prose(fmt.Sprintf("$$\n%s \\tag{%d}\n$$", forMathJax(doc.formula(d)), d.number))
		}
		return prose("$$\n" + forMathJax(doc.formula(d)) + "\n$$")
	case formImage:
		return prose(imageMarkdown(d, d.link, d.options["alt"].text()))
	case formFigure:
		caption := merge(append(prose("**"+d.caption()+".**"), doc.childParts(d, "\n\n")...), " ")
		return append(prose(imageMarkdown(d, d.link, d.options["alt"].text())), caption...)
	case formBreak:
		return []Part{{boundary: true}}
	case formAdmonition, formTheorem, formExercise, formSolution:
		return doc.boxParts(d)
	case formTable:
		if t := d.title(); t != nil {
			return append(prose("**"+d.caption()+".** "+doc.inlineMarkdown(t)), doc.childParts(d, "\n\n")...)
		}
		return doc.childParts(d, "\n\n")
	case formQuote:
		return quoted(doc.childParts(d, "\n\n"))
	case formGroup:
		return doc.childParts(d, "\n\n")
	}
	return nil
}

func solutionParts(cell *Cell) []Part {
	var parts []Part
	if !cell.Has(RemoveCell) && !cell.Has(RemoveInput) {
		parts = prose(fenced("pcf", cell.Source))
	}
	if !cell.Has(RemoveCell) && !cell.Has(RemoveOutput) && cell.Text != "" {
		parts = append(parts, quoted(prose(fenced("text", cell.Text)))...) // Jupyter would run two blocks together
	}
	return parts
}

func (doc *Document) boxParts(d *directive) []Part {
	heading, plain := d.caption(), d.caption()
	if t := d.title(); t != nil {
		heading, plain = d.lead()+doc.inlineMarkdown(t), d.lead()+doc.plainText(t)
	}
	body := doc.childParts(d, "\n\n")
	hasCell := slices.ContainsFunc(body, func(p Part) bool { return p.Cell != nil })
	switch {
	case d.folded() && !hasCell:
		texts := []string{"<details><summary><b>" + escapeMarkdown(plain) + "</b></summary>"}
		for _, part := range body {
			if !part.boundary {
				texts = append(texts, part.Markdown)
			}
		}
		return prose(strings.Join(append(texts, "</details>"), "\n\n"))
	case d.form == formExercise:
		return append(append([]Part{{boundary: true}, {Markdown: "#### " + heading}}, body...), Part{boundary: true})
	}
	return quoted(merge(append(prose("**"+heading+"**"), body...), "\n\n"))
}

func (doc *Document) listParts(list *ast.List) []Part {
	separator := "\n\n"
	if list.IsTight {
		separator = "\n"
	}
	var parts []Part
	number := list.Start
	for item := list.FirstChild(); item != nil; item, number = item.NextSibling(), number+1 {
		marker := string(list.Marker) + " "
		if list.IsOrdered() {
			marker = fmt.Sprint(number) + marker
		}
		inner := doc.childParts(item, separator)
		if len(inner) == 0 || inner[0].Markdown == "" {
			inner = append([]Part{{}}, inner...)
		}
		margin := strings.Repeat(" ", len(marker))
		inner[0].Markdown = marker + strings.TrimPrefix(indent(inner[0].Markdown, margin), margin)
		parts = append(parts, inner...)
	}
	return merge(parts, separator)
}

func quoted(parts []Part) []Part {
	for i, part := range parts {
		if part.Markdown != "" {
			parts[i].Markdown = indent(part.Markdown, "> ")
		}
	}
	return parts
}

func indent(text, margin string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if lines[i] = margin + line; line == "" {
			lines[i] = strings.TrimRight(margin, " ")
		}
	}
	return strings.Join(lines, "\n")
}

func fenced(language, code string) string {
	fence := backticks(code, 3)
	return fence + strings.ReplaceAll(language, "`", "") + "\n" + strings.TrimSuffix(code, "\n") + "\n" + fence
}

// backticks returns at least the given number of them, and more than any run within code.
func backticks(code string, least int) string {
	run := 0
	for _, c := range []byte(code) {
		if run++; c != '`' {
			run = 0
		}
		least = max(least, run+1)
	}
	return strings.Repeat("`", least)
}
