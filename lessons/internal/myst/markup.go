package myst

import (
	"fmt"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"golang.org/x/net/html"
)

// HTML in a lesson may format text and nothing more: a course from elsewhere
// must not run scripts on the server's origin, or load anything on its own.
const (
	allowedTags = "a abbr b blockquote br caption center cite code dd del details div dl dt em figcaption figure hr i img ins kbd " +
		"li mark ol p pre q s samp small span strong sub summary sup table tbody td tfoot th thead tr u ul var wbr"
	allowedAttributes = "align alt colspan dir height lang open rowspan start title width"
)

// A markup is a piece of the author's HTML: safe text, or the attribute that holds a link.
type markup struct {
	text string
	link *Link
}

// readMarkup keeps the allowed tags of n, drops comments, and turns the rest into text.
func (doc *Document) readMarkup(n ast.Node) {
	var pieces []markup
	offset := n.Pos()
	tokens := html.NewTokenizer(strings.NewReader(doc.rawHTML(n)))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		raw := string(tokens.Raw())
		token := tokens.Token()
		switch {
		case kind == html.CommentToken:
		case kind == html.TextToken:
			pieces = append(pieces, markup{text: html.EscapeString(token.Data)})
		case !slices.Contains(strings.Fields(allowedTags), token.Data):
			pieces = append(pieces, markup{text: html.EscapeString(raw)})
			if kind != html.EndTagToken {
				doc.warn(offset, fmt.Sprintf("the tag <%s> is shown as text", token.Data), "a lesson's HTML may only format text; write code between backticks")
			}
		case kind == html.EndTagToken:
			pieces = append(pieces, markup{text: "</" + token.Data + ">"})
		default:
			pieces = append(pieces, doc.startTag(token, offset)...)
		}
		offset += len(raw)
	}
	doc.markup[n] = pieces
}

func (doc *Document) rawHTML(n ast.Node) string {
	if inline, ok := n.(*ast.RawHTML); ok {
		return string(inline.Segments.Value(doc.source))
	}
	if block := n.(*ast.HTMLBlock); block.HasClosure() {
		return doc.body(n) + string(block.ClosureLine.Value(doc.source))
	}
	return doc.body(n)
}

func (doc *Document) startTag(token html.Token, offset int) []markup {
	pieces := []markup{{text: "<" + token.Data}}
	for _, a := range token.Attr {
		switch {
		case a.Key == "href" && token.Data == "a", a.Key == "src" && token.Data == "img":
			link := &Link{Destination: a.Val, Offset: offset}
			if a.Key == "src" {
				link.Kind = ToImage
			}
			doc.Links = append(doc.Links, link)
			pieces = append(pieces, markup{text: a.Key, link: link})
		case a.Key == "id" || a.Key == "name" && token.Data == "a":
			pieces = append(pieces, markup{text: attribute("id", doc.addAnchor(a.Val, Anchor{}))})
		case slices.Contains(strings.Fields(allowedAttributes), a.Key):
			pieces = append(pieces, markup{text: attribute(a.Key, a.Val)})
		}
	}
	return append(pieces, markup{text: ">"})
}

// safeHTML writes the markup of n, with the address that url gives for each link.
func (doc *Document) safeHTML(n ast.Node, url func(*Link) string) string {
	var b strings.Builder
	for _, piece := range doc.markup[n] {
		if piece.link == nil {
			b.WriteString(piece.text)
		} else if address := url(piece.link); address != "" {
			b.WriteString(attribute(piece.text, address))
		}
	}
	return b.String()
}

func attribute(name, value string) string {
	return " " + name + `="` + html.EscapeString(value) + `"`
}
