package myst

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/util"
	"golang.org/x/text/unicode/norm"
)

// A LinkKind says what a link's destination may name.
type LinkKind int

const (
	ToAnything LinkKind = iota // an address, a file, a heading or a label
	ToImage
	ToLesson // {doc}, whose path may lack ".md"
	ToLabel  // {ref}, {eq} and {numref}
	ToText   // {literalinclude}; the caller passes the file to [Link.Include]
)

// A Link is any reference from a lesson to something else.
type Link struct {
	Kind        LinkKind
	Destination string
	Offset      int

	// The caller sets these. A link with no address is written as its text alone.
	PageURL     string
	NotebookURL string
	Text        string // shown if the author gave none

	excerpt excerpt
}

func newLink(destination []byte) *ast.Link {
	link := ast.NewLink()
	link.Destination = destination
	return link
}

// withoutCourseScheme drops MyST's marks of a link within the course, which here needs none.
func withoutCourseScheme(destination string) string {
	return strings.TrimPrefix(strings.TrimPrefix(destination, "project:"), "path:")
}

func (doc *Document) addLink(n ast.Node, link *Link) {
	doc.links[n] = link
	doc.Links = append(doc.Links, link)
}

func unescape(text []byte) string {
	return string(util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(text))))
}

// tagOf is the HTML element of a role that only formats its text, or "".
func tagOf(role string) string {
	if tag, ok := map[string]string{"subscript": "sub", "superscript": "sup", "literal": "code", "emphasis": "em"}[role]; ok {
		return tag
	}
	if among("kbd sub sup code abbr strong", role) {
		return role
	}
	return ""
}

func (doc *Document) resolveRole(r *role) {
	var kind LinkKind
	switch r.name {
	case "doc":
		kind = ToLesson
	case "ref", "eq", "numref", "math:numref", "prf:ref":
		kind = ToLabel
	case "download":
		kind = ToAnything
	default:
		if tagOf(r.name) == "" {
			doc.fail(r.Pos(), fmt.Sprintf("there is no role {%s}", r.name), suggest(r.name, strings.Fields("doc ref eq numref download math kbd sub sup abbr code")))
		}
		return
	}
	text, destination := "", r.content
	if open := strings.LastIndexByte(r.content, '<'); open >= 0 && strings.HasSuffix(r.content, ">") {
		text, destination = strings.TrimSpace(r.content[:open]), r.content[open+1:len(r.content)-1]
	}
	r.content = text
	doc.addLink(r, &Link{Kind: kind, Destination: destination, Offset: r.Pos()})
}

func (doc *Document) resolveHeading(h *ast.Heading) {
	text := doc.plainText(h)
	var id string
	given, _ := h.AttributeString("id")
	if name, ok := given.([]byte); ok {
		id = doc.addLabel(string(name), Anchor{text, true}, h.Pos())
	} else {
		id = doc.addAnchor(Slug(text), Anchor{text, true})
	}
	h.SetAttributeString("id", id)
	doc.Headings = append(doc.Headings, Heading{Level: h.Level, ID: id, Text: text})
}

func headingID(h *ast.Heading) string {
	id, _ := h.AttributeString("id")
	return id.(string)
}

// addLabel records a name and returns its id on the page.
func (doc *Document) addLabel(name string, anchor Anchor, offset int) string {
	key := Slug(name)
	if _, twice := doc.Labels[key]; twice {
		doc.fail(offset, fmt.Sprintf("the label %q is used twice", name), "")
	}
	doc.Labels[key] = doc.addAnchor(key, anchor)
	return doc.Labels[key]
}

// addAnchor returns an id made from base that the page does not have yet.
func (doc *Document) addAnchor(base string, anchor Anchor) string {
	id := base
	for doc.Anchors[id] != nil {
		doc.lastSuffix[base]++
		id = fmt.Sprintf("%s-%d", base, doc.lastSuffix[base])
	}
	doc.Anchors[id] = &anchor
	return id
}

// Slug makes the id of a heading or a label from its text, as GitHub does.
func Slug(text string) string {
	id := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark):
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFC.String(text))
	if id == "" {
		return "section"
	}
	return id
}
