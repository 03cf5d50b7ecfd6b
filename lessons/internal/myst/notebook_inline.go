package myst

import (
	"fmt"
	"strings"

	"github.com/yuin/goldmark/ast"
	east "github.com/yuin/goldmark/extension/ast"
)

// Jupyter typesets whatever stands between two dollar signs: in the source, and again
// in the page unless they are in different elements.
const literalDollar = "<span>&#36;</span>"

// forMathJax replaces the semantic brackets, which KaTeX knows and Jupyter's MathJax does not.
func forMathJax(formula string) string {
	return strings.NewReplacer(`\llbracket`, `[\![`, `\rrbracket`, `]\!]`).Replace(formula)
}

func notebookURL(link *Link) string { return link.NotebookURL }

func (doc *Document) inlineMarkdown(n ast.Node) string {
	var b strings.Builder
	doc.writeInlines(&b, n, "", "")
	return b.String()
}

func (doc *Document) writeInlines(b *strings.Builder, n ast.Node, before, after string) {
	b.WriteString(before)
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		doc.writeInline(b, child)
	}
	b.WriteString(after)
}

func (doc *Document) writeInline(b *strings.Builder, node ast.Node) {
	switch n := node.(type) {
	case *ast.Emphasis:
		doc.writeInlines(b, n, strings.Repeat("*", n.Level), strings.Repeat("*", n.Level))
	case *east.Strikethrough:
		doc.writeInlines(b, n, "~~", "~~")
	case *ast.Link:
		link := doc.links[n]
		if before, after := linkMarks(link); n.HasChildren() {
			doc.writeInlines(b, n, before, after)
		} else {
			b.WriteString(before + escapeMarkdown(link.Text) + after)
		}
	default:
		b.WriteString(doc.leafMarkdown(n))
	}
}

func (doc *Document) leafMarkdown(node ast.Node) string {
	switch n := node.(type) {
	case *ast.Text:
		return textMarkdown(n, doc.source)
	case *ast.CodeSpan:
		return doc.codeMarkdown(n)
	case *ast.AutoLink:
		if url := doc.autoLinkURL(n); url != "" {
			return "<" + url + ">"
		}
		return escapeMarkdown(string(n.Label(doc.source)))
	case *ast.Image:
		return imageMarkdown(n, doc.links[n], doc.plainText(n))
	case *ast.RawHTML:
		return doc.safeHTML(n, notebookURL)
	case *inlineMath:
		if n.display {
			return "$$" + forMathJax(oneSpaced(n.tex)) + "$$"
		}
		return "$" + forMathJax(oneSpaced(n.tex)) + "$"
	case *role:
		if link := doc.links[n]; link != nil {
			before, after := linkMarks(link)
			return before + escapeMarkdown(doc.roleText(n)) + after
		}
		return roleHTML(n, escapeMarkdown)
	case *east.FootnoteLink:
		return fmt.Sprintf("<sup>%d</sup>", n.Index)
	case *east.TaskCheckBox:
		if n.IsChecked {
			return "[x] "
		}
		return "[ ] "
	}
	return ""
}

// textMarkdown keeps the author's escapes, since the text is Markdown already.
func textMarkdown(n *ast.Text, source []byte) string {
	text := strings.ReplaceAll(strings.ReplaceAll(string(n.Value(source)), `\$`, "$"), "$", literalDollar)
	switch {
	case n.HardLineBreak():
		return text + "  \n"
	case n.SoftLineBreak():
		return text + "\n"
	}
	return text
}

func (doc *Document) codeMarkdown(span *ast.CodeSpan) string {
	var b strings.Builder
	for child := span.FirstChild(); child != nil; child = child.NextSibling() {
		b.Write(child.(*ast.Text).Value(doc.source))
	}
	code := strings.ReplaceAll(b.String(), "\n", " ")
	if strings.Contains(code, "`") {
		code = " " + code + " "
	}
	return backticks(code, 1) + code + backticks(code, 1)
}

func linkMarks(link *Link) (before, after string) {
	if link.NotebookURL == "" {
		return "", ""
	}
	return "[", "](" + strings.NewReplacer(" ", "%20", "(", "%28", ")", "%29", "<", "%3C", ">", "%3E").Replace(link.NotebookURL) + ")"
}

// escapeMarkdown uses character references, which mean the same in Markdown and in HTML.
func escapeMarkdown(text string) string {
	var b strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<>&$", r) {
			fmt.Fprintf(&b, "&#%d;", r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
