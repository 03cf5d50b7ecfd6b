package myst

import "github.com/yuin/goldmark/ast"

var (
	kindDirective = ast.NewNodeKind("Directive")
	kindTitle     = ast.NewNodeKind("Title")
	kindMath      = ast.NewNodeKind("Math")
	kindRole      = ast.NewNodeKind("Role")
)

// A form is what a directive stands for. Several names may share one.
type form int

const (
	formUnknown form = iota
	formCode         // shown and not run
	formCell
	formMath
	formImage
	formTarget // (label)=
	formBreak  // +++
	formNothing
	formWritten

	// The forms from here on hold Markdown.
	formAdmonition
	formTheorem
	formExercise
	formSolution
	formFigure
	formTable
	formQuote
	formGroup // adds nothing to what it holds
)

// A directive is any fenced block, or a line that MyST gives a meaning of its own.
type directive struct {
	ast.BaseBlock
	form     form
	name     string
	argument string
	options  map[string]option
	fence    fence
	mathEnd  string // what closes a formula that has no fence

	id       string
	number   int // among those of its kind, or 0
	cell     *Cell
	link     *Link // to the file that it shows
	stressed lineRanges
	exercise *Exercise
}

// An option is one setting at the top of a directive.
type option struct {
	value  any
	offset int
}

func (d *directive) Kind() ast.NodeKind         { return kindDirective }
func (d *directive) IsRaw() bool                { return d.form < formAdmonition }
func (d *directive) Dump(source []byte, at int) { ast.DumpHelper(d, source, at, nil, nil) }

func (d *directive) has(option string) bool {
	_, given := d.options[option]
	return given
}

// title returns the node that holds the text after the directive's name, or nil.
func (d *directive) title() ast.Node {
	if first := d.FirstChild(); first != nil && first.Kind() == kindTitle {
		return first
	}
	return nil
}

// A title is the first child of a directive whose argument is Markdown.
type title struct{ ast.BaseBlock }

func (t *title) Kind() ast.NodeKind         { return kindTitle }
func (t *title) Dump(source []byte, at int) { ast.DumpHelper(t, source, at, nil, nil) }

// An inlineMath is TeX between dollar signs within a paragraph.
type inlineMath struct {
	ast.BaseInline
	tex     string
	display bool
}

func (m *inlineMath) Kind() ast.NodeKind         { return kindMath }
func (m *inlineMath) Dump(source []byte, at int) { ast.DumpHelper(m, source, at, nil, nil) }

// A role is MyST's inline form, {name}`content`.
type role struct {
	ast.BaseInline
	name    string
	content string
}

func (r *role) Kind() ast.NodeKind         { return kindRole }
func (r *role) Dump(source []byte, at int) { ast.DumpHelper(r, source, at, nil, nil) }

// walk visits n and what lies below it in document order.
func walk(n ast.Node, visit func(ast.Node)) {
	visit(n)
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		walk(child, visit)
	}
}

// descendants lists the nodes that walk visits, so that the caller may move them.
func descendants(root ast.Node) []ast.Node {
	var nodes []ast.Node
	walk(root, func(n ast.Node) { nodes = append(nodes, n) })
	return nodes
}

func moveChildren(from, to ast.Node) {
	for from.HasChildren() {
		to.AppendChild(to, from.FirstChild())
	}
}

// enclosing returns the nearest directive of the given form around n, or nil.
func enclosing(n ast.Node, f form) *directive {
	for n = n.Parent(); n != nil; n = n.Parent() {
		if d, ok := n.(*directive); ok && d.form == f {
			return d
		}
	}
	return nil
}
