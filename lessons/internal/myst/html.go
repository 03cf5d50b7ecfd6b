package myst

import (
	"fmt"
	"html"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	east "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"

	"pcflab/lessons/internal/tex"
)

// HTML writes the body of the page. highlight turns PCF⁺ into the inside of a <pre>.
func (doc *Document) HTML(highlight func(code string) string) string {
	page := goldmark.New(
		goldmark.WithExtensions(extension.GFM, extension.Footnote, extension.DefinitionList),
		goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(pageWriter{doc, highlight}, 1))),
	)
	var b strings.Builder
	_ = page.Renderer().Render(&b, doc.source, doc.root) // only the writer could fail
	return b.String()
}

// pageWriter writes our own nodes, and those of goldmark's that we show differently.
type pageWriter struct {
	*Document
	highlight func(string) string
}

func (w pageWriter) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	for _, kind := range []ast.NodeKind{
		kindDirective, kindTitle, kindMath, kindRole, east.KindTable,
		ast.KindHeading, ast.KindLink, ast.KindAutoLink, ast.KindImage, ast.KindHTMLBlock, ast.KindRawHTML,
	} {
		r.Register(kind, w.write)
	}
}

func (w pageWriter) write(out util.BufWriter, _ []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
	if !entering {
		_, err := out.WriteString(w.closing(n))
		return ast.WalkContinue, err
	}
	_, err := out.WriteString(w.opening(n))
	if n.Kind() == ast.KindImage {
		return ast.WalkSkipChildren, err
	}
	return ast.WalkContinue, err
}

func pageURL(link *Link) string { return link.PageURL }

func (w pageWriter) opening(node ast.Node) string {
	switch n := node.(type) {
	case *directive:
		return w.openDirective(n)
	case *inlineMath:
		return mathHTML(n.tex, n.display)
	case *role:
		if link := w.links[n]; link != nil {
			return anchor(link.PageURL) + html.EscapeString(w.roleText(n)) + "</a>"
		}
		return fmt.Sprintf("<%s>%s</%[1]s>", n.name, html.EscapeString(n.content))
	case *east.Table:
		return `<div class="table-frame" tabindex="0"><table>` + "\n"
	case *ast.Heading:
		return fmt.Sprintf("<h%d%s>", n.Level, attribute("id", headingID(n)))
	case *ast.Link:
		if !n.HasChildren() {
			return anchor(w.links[n].PageURL) + html.EscapeString(w.links[n].Text)
		}
		return anchor(w.links[n].PageURL)
	case *ast.AutoLink:
		return anchor(w.autoLinkURL(n)) + html.EscapeString(string(n.Label(w.source))) + "</a>"
	case *ast.Image:
		return "<img" + attribute("src", w.links[n].PageURL) + attribute("alt", w.plainText(n)) + ">"
	case *ast.HTMLBlock, *ast.RawHTML:
		return w.safeHTML(n, pageURL)
	}
	return ""
}

func (w pageWriter) closing(node ast.Node) string {
	switch n := node.(type) {
	case *directive:
		return n.closingHTML()
	case *title:
		return n.Parent().(*directive).titleEnd()
	case *east.Table:
		return "</table></div>\n"
	case *ast.Heading:
		return fmt.Sprintf(`<a class="permalink"%s aria-hidden="true" tabindex="-1"></a></h%d>`+"\n", attribute("href", "#"+headingID(n)), n.Level)
	case *ast.Link:
		return "</a>"
	}
	return ""
}

// autoLinkURL returns the address of <https://…> or <name@host>, or "" for another scheme.
func (doc *Document) autoLinkURL(n *ast.AutoLink) string {
	address := string(n.URL(doc.source))
	if n.AutoLinkType == ast.AutoLinkEmail {
		return "mailto:" + address
	}
	if !IsExternal(address) {
		return ""
	}
	return address
}

// IsExternal reports whether an address leads off the site by a scheme that runs nothing.
func IsExternal(address string) bool {
	scheme, _, found := strings.Cut(strings.ToLower(address), ":")
	return found && (scheme == "https" || scheme == "http" || scheme == "mailto" || scheme == "ftp" || scheme == "tel")
}

func anchor(url string) string {
	if url == "" {
		return "<a>"
	}
	return "<a" + attribute("href", url) + ">"
}

// mathHTML holds a readable form, which KaTeX replaces where the site has it.
func mathHTML(formula string, display bool) string {
	class := "math"
	if display {
		class = "math math-display"
	}
	return "<span" + attribute("class", class) + attribute("data-tex", formula) + ">" + tex.HTML(formula) + "</span>"
}

func (w pageWriter) openDirective(d *directive) string {
	id := ""
	if d.id != "" {
		id = attribute("id", d.id)
	}
	switch d.form {
	case formAdmonition, formExercise, formSolution:
		return d.openBox(id)
	case formFigure:
		return fmt.Sprintf(`<figure%s>%s<figcaption><span class="figure-number">%s</span> `, id, d.imageHTML(d.link.PageURL), d.caption())
	}
	if id != "" {
		id = `<span class="target"` + id + "></span>"
	}
	return id + w.leafHTML(d)
}

func (w pageWriter) leafHTML(d *directive) string {
	switch d.form {
	case formCell, formWritten:
		return d.cell.HTML
	case formCode:
		code := strings.TrimSuffix(w.body(d), "\n")
		if isPCF(d.language()) {
			return `<pre class="listing" tabindex="0"><code>` + w.highlight(code) + "</code></pre>\n"
		}
		return `<pre class="listing" tabindex="0"><code>` + html.EscapeString(code) + "</code></pre>\n"
	case formMath:
		number := ""
		if d.number > 0 {
			number = `<span class="equation-number">` + d.caption() + "</span>"
		}
		return `<div class="equation">` + mathHTML(w.formula(d), true) + number + "</div>\n"
	case formImage:
		return "<figure>" + d.imageHTML(d.link.PageURL) + "</figure>\n"
	}
	return ""
}

func (d *directive) imageHTML(url string) string {
	size := ""
	for _, side := range []string{"width", "height"} {
		length := strings.TrimSuffix(d.options[side].text(), "px")
		if _, err := strconv.Atoi(strings.TrimSuffix(length, "%")); err == nil {
			size += attribute(side, length)
		}
	}
	return "<img" + attribute("src", url) + attribute("alt", d.options["alt"].text()) + size + ">"
}

// openBox starts an admonition, an exercise or a solution, up to its title if it has one.
func (d *directive) openBox(id string) string {
	class := attribute("class", "box box-"+d.style())
	start := "<div" + class + id + `><p class="box-title">`
	if _, open := d.options["open"]; open && d.folded() {
		start = "<details" + class + id + ` open><summary class="box-title">`
	} else if d.folded() {
		start = "<details" + class + id + `><summary class="box-title">`
	}
	switch {
	case d.title() == nil:
		return start + d.caption() + d.titleEnd()
	case d.form == formExercise:
		return start + d.caption() + ": "
	}
	return start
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
	if d.folded() {
		return "</summary>\n"
	}
	return "</p>\n"
}

func (d *directive) closingHTML() string {
	switch {
	case d.IsRaw():
		return ""
	case d.form == formFigure:
		return "</figcaption></figure>\n"
	case d.folded():
		return "</details>\n"
	}
	return "</div>\n"
}
