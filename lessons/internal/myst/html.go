package myst

import (
	"fmt"
	"html"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	east "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"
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
			return anchor(link.PageURL, "") + html.EscapeString(w.roleText(n)) + "</a>"
		}
		return roleHTML(n, html.EscapeString)
	case *east.Table:
		return `<div class="table-frame" tabindex="0"><table>` + "\n"
	case *ast.Heading:
		return fmt.Sprintf("<h%d%s>", n.Level, attribute("id", headingID(n)))
	case *ast.Link:
		if !n.HasChildren() {
			return anchor(w.links[n].PageURL, unescape(n.Title)) + html.EscapeString(w.links[n].Text)
		}
		return anchor(w.links[n].PageURL, unescape(n.Title))
	case *ast.AutoLink:
		return anchor(w.autoLinkURL(n), "") + html.EscapeString(string(n.Label(w.source))) + "</a>"
	case *ast.Image:
		return imageHTML(n, w.links[n].PageURL, w.plainText(n))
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

func anchor(url, title string) string {
	tag := "<a"
	if url != "" {
		tag += attribute("href", url)
	}
	if title != "" {
		tag += attribute("title", title)
	}
	return tag + ">"
}

func (w pageWriter) openDirective(d *directive) string {
	id := ""
	if d.id != "" {
		id = attribute("id", d.id)
	}
	caption := `<figcaption><span class="figure-number">` + d.caption() + "</span> "
	switch d.form {
	case formAdmonition, formTheorem, formExercise, formSolution:
		return d.openBox(id)
	case formImage:
		return w.openFigure(d, id) + "</figure>\n"
	case formFigure:
		return w.openFigure(d, id) + caption
	case formTable:
		if d.title() == nil {
			caption = ""
		}
		return `<figure class="table"` + id + ">" + caption
	case formQuote:
		return "<blockquote" + id + ">\n"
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
		return w.listingHTML(d)
	case formMath:
		number := ""
		if d.number > 0 {
			number = `<span class="equation-number">` + d.caption() + "</span>"
		}
		return `<div class="equation">` + mathHTML(w.formula(d), true) + number + "</div>\n"
	}
	return ""
}

func (d *directive) closingHTML() string {
	switch {
	case d.IsRaw(), d.form == formGroup:
		return ""
	case d.form == formFigure:
		return "</figcaption></figure>\n"
	case d.form == formTable:
		return "</figure>\n"
	case d.form == formQuote:
		return "</blockquote>\n"
	case d.folded():
		return "</details>\n"
	}
	return "</div>\n"
}
