// Package myst reads a lesson in the MyST dialect of Markdown, and writes it as
// HTML or as the cells of a notebook. It runs nothing and opens no file: between
// [Parse] and writing, the caller fills in each [Cell] and each [Link].
package myst

import (
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

const (
	// Format is the newest version of the dialect. A lesson may state its own as "pcflab: 1".
	Format = 1
	// MaxNesting bounds lists, quotations and directives within one another.
	MaxNesting = 64
	// MaxLinksInLine and MaxTableCells bound the forms that are costly to parse.
	MaxLinksInLine = 500
	MaxTableCells  = 100_000

	maxFormula  = 64 << 10
	maxProblems = 50
)

// A Document is one lesson. Offsets are in bytes from the start of its text.
type Document struct {
	Title       string // from the front matter, or else the first top heading
	Description string
	Draft       bool

	Cells     []*Cell
	Exercises []*Exercise
	Links     []*Link
	Headings  []Heading
	Anchors   map[string]*Anchor // by id
	Labels    map[string]string  // ids, by the names that any lesson may use without a path
	HasMath   bool
	Problems  []Problem

	source     []byte
	root       ast.Node
	links      map[ast.Node]*Link
	markup     map[ast.Node][]markup
	lastSuffix map[string]int
	counts     map[string]int // how many exercises, figures and so on have a number
	counted    position
}

// A Heading is an entry of the table of contents.
type Heading struct {
	Level    int
	ID, Text string
}

// An Anchor is a place on the page that has an id.
type Anchor struct {
	Text    string // what a link with no text of its own shows
	Heading bool   // it is the heading with that text
}

// A Problem is a fault in the text.
type Problem struct {
	Offset        int
	Message, Hint string
	Warning       bool
}

// Parse reads a lesson whose lines end in "\n". The result is usable even if it has Problems.
func Parse(lesson string) *Document {
	doc := &Document{
		Anchors: map[string]*Anchor{}, Labels: map[string]string{},
		links: map[ast.Node]*Link{}, markup: map[ast.Node][]markup{},
		lastSuffix: map[string]int{}, counts: map[string]int{},
		source: []byte(strings.TrimSuffix(lesson, "\n") + "\n"),
	}
	reader := text.NewReader(doc.source)
	for range doc.readFrontMatter() {
		reader.AdvanceLine()
	}
	doc.root = doc.parser().Parse(reader)
	doc.resolve()
	slices.SortStableFunc(doc.Problems, func(a, b Problem) int { return a.Offset - b.Offset })
	return doc
}

// parser gives ours their place among goldmark's, where a lower number goes first.
func (doc *Document) parser() parser.Parser {
	return goldmark.New(
		goldmark.WithExtensions(extension.GFM, extension.Footnote, extension.DefinitionList),
		goldmark.WithParserOptions(
			parser.WithHeadingAttribute(),
			parser.WithBlockParsers(
				util.Prioritized(depthGuard{doc: doc}, 1),
				util.Prioritized(fenceParser{doc}, 10),
				util.Prioritized(displayMathParser{doc}, 20),
				util.Prioritized(markerParser{doc: doc}, 30),
			),
			parser.WithInlineParsers(
				util.Prioritized(inlineMathParser{}, 50),
				util.Prioritized(imageAttributes{doc}, 40),
				util.Prioritized(roleParser{}, 50),
				util.Prioritized(bracketMathFinder{doc}, 50),
				util.Prioritized(missingFootnote{doc}, 150),
			),
			parser.WithParagraphTransformers(
				util.Prioritized(sizeGuard{doc}, 1),
				util.Prioritized(lostCellFinder{doc}, 40),
				util.Prioritized(alertFinder{}, 50),
			),
		),
	).Parser()
}

// IsAssignment reports whether the lesson has a cell to answer or to grade.
func (doc *Document) IsAssignment() bool {
	return slices.ContainsFunc(doc.Cells, func(c *Cell) bool { return c.Grading != nil })
}

// HasTopHeading reports whether the text shows a title of its own.
func (doc *Document) HasTopHeading() bool {
	return len(doc.Headings) > 0 && doc.Headings[0].Level == 1
}

func (doc *Document) fail(offset int, message, hint string) {
	doc.report(Problem{Offset: offset, Message: message, Hint: hint})
}

func (doc *Document) warn(offset int, message, hint string) {
	doc.report(Problem{Offset: offset, Message: message, Hint: hint, Warning: true})
}

// report keeps the first problems, and lets no run of warnings crowd out an error.
func (doc *Document) report(p Problem) {
	if n := len(doc.Problems); n < maxProblems || !p.Warning && n < 2*maxProblems {
		p.Offset = min(max(p.Offset, 0), len(doc.source)-1)
		doc.Problems = append(doc.Problems, p)
	}
}

// body returns the text inside a block that does not hold Markdown.
func (doc *Document) body(n ast.Node) string {
	return string(n.Lines().Value(doc.source))
}
