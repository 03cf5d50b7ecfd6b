package myst

import (
	"cmp"
	"strings"

	"github.com/yuin/goldmark/ast"

	"pcflab/lessons/internal/tex"
)

// A Section is the text under one heading, for searching.
type Section struct {
	Heading
	Body string
}

// Sections splits the lesson at its headings. It leaves out solutions, and what the page does not show.
func (doc *Document) Sections() []Section {
	sections := []Section{{}}
	var body strings.Builder
	finish := func() {
		sections[len(sections)-1].Body = oneSpaced(body.String())
		body.Reset()
	}
	for n := doc.root.FirstChild(); n != nil; n = n.NextSibling() {
		if h, ok := n.(*ast.Heading); ok {
			finish()
			sections = append(sections, Section{Heading: Heading{Level: h.Level, ID: headingID(h), Text: doc.plainText(h)}})
		} else {
			doc.writeText(&body, n)
		}
	}
	if finish(); sections[0].Body == "" {
		return sections[1:]
	}
	return sections
}

// Summary is the description in the front matter, or else the first paragraph.
func (doc *Document) Summary() string {
	for n := doc.root.FirstChild(); n != nil && doc.Description == ""; n = n.NextSibling() {
		if n.Kind() == ast.KindParagraph {
			return doc.plainText(n)
		}
	}
	return doc.Description
}

func (doc *Document) plainText(n ast.Node) string {
	var b strings.Builder
	doc.writeText(&b, n)
	return oneSpaced(b.String())
}

func oneSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

func (doc *Document) writeText(b *strings.Builder, n ast.Node) {
	switch n := n.(type) {
	case *ast.Text:
		if n.IsRaw() {
			b.Write(n.Value(doc.source))
		} else {
			b.WriteString(unescape(n.Value(doc.source)))
		}
		if n.SoftLineBreak() || n.HardLineBreak() {
			b.WriteByte(' ')
		}
	case *ast.AutoLink:
		b.Write(n.Label(doc.source))
	case *inlineMath:
		b.WriteString(tex.Text(n.tex))
	case *role:
		b.WriteString(doc.roleText(n))
	case *ast.CodeBlock:
		b.WriteString(doc.body(n))
	case *directive:
		if n.form == formSolution { // a search must not give it away
			return
		} else if n.form == formCode {
			b.WriteString(doc.code(n))
		} else if n.cell != nil && !n.cell.Has(RemoveCell) && !n.cell.Has(RemoveInput) {
			b.WriteString(n.cell.Source)
		}
	}
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		doc.writeText(b, child)
	}
	if n.Type() == ast.TypeBlock {
		b.WriteByte(' ')
	}
}

func (doc *Document) roleText(r *role) string {
	switch link := doc.links[r]; {
	case link == nil:
		return r.content
	case r.content == "":
		return link.Text
	case strings.HasSuffix(r.name, "numref"):
		number := strings.Trim(link.Text[strings.LastIndexByte(link.Text, ' ')+1:], "()")
		return strings.NewReplacer("%s", number, "{number}", number).Replace(r.content)
	}
	return r.content
}

// roleHTML writes a role that only formats its text.
func roleHTML(r *role, escape func(string) string) string {
	tag, content, title := cmp.Or(tagOf(r.name), "span"), r.content, ""
	if short, long, explained := strings.Cut(content, " ("); tag == "abbr" && explained {
		content, title = short, attribute("title", strings.TrimSuffix(long, ")"))
	}
	return "<" + tag + title + ">" + escape(content) + "</" + tag + ">"
}
