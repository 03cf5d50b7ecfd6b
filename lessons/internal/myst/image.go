package myst

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

const sizeAttribute = "size"

// imageAttributes reads "{width=50%}" straight after an image.
type imageAttributes struct{ doc *Document }

func (imageAttributes) Trigger() []byte { return []byte("{") }

func (p imageAttributes) Parse(parent ast.Node, block text.Reader, _ parser.Context) ast.Node {
	image, follows := parent.LastChild().(*ast.Image)
	if !follows {
		return nil
	}
	const longest = 200
	line, segment := block.PeekLine()
	inside, _, closed := bytes.Cut(line[1:min(len(line), longest)], []byte("}"))
	if !closed {
		return nil
	}
	options := map[string]option{}
	for word := range strings.FieldsSeq(string(inside)) {
		name, value, _ := strings.Cut(word, "=")
		if long, ok := map[string]string{"w": "width", "h": "height"}[name]; ok {
			name = long
		}
		options[name] = option{value: strings.Trim(value, `"'`), offset: segment.Start}
	}
	image.SetAttributeString(sizeAttribute, p.doc.readSize(options))
	block.Advance(len(inside) + 2)
	return ast.NewText()
}

// readSize gives the attribute of an <img> for its options. It sets only one
// side, so that the image keeps its shape on a narrow page.
func (doc *Document) readSize(options map[string]option) string {
	scale := 100.0
	if o, given := options["scale"]; given {
		scale, _ = doc.readLength(o)
	}
	for _, side := range []string{"width", "height"} {
		if o, given := options[side]; given && o.text() != "auto" {
			length, unit := doc.readLength(o)
			size := strconv.FormatFloat(length*scale/100, 'f', -1, 64)
			if unit == "" || unit == "px" || unit == "%" {
				return attribute(side, size+strings.TrimSuffix(unit, "px"))
			}
			return attribute("style", side+":"+size+unit)
		}
	}
	if scale != 100 {
		return attribute("style", fmt.Sprintf("zoom:%g", scale/100))
	}
	return ""
}

func (doc *Document) readLength(o option) (length float64, unit string) {
	rest := strings.TrimLeft(o.text(), "0123456789.")
	length, err := strconv.ParseFloat(strings.TrimSuffix(o.text(), rest), 64)
	if unit = strings.TrimSpace(rest); err != nil || unit != "" && !among("% px em rem ex ch pt pc mm cm in", unit) {
		doc.fail(o.offset, fmt.Sprintf("%q is not a size", o.text()), "write one such as 300px or 50%")
		return 100, ""
	}
	return length, unit
}

func (doc *Document) resolveImage(d *directive) {
	d.link = &Link{Kind: ToImage, Destination: d.argument, Offset: d.Pos()}
	doc.Links = append(doc.Links, d.link)
	d.SetAttributeString(sizeAttribute, doc.readSize(d.options))
	if target, given := d.options["target"]; given {
		doc.addLink(d, &Link{Destination: target.text(), Offset: target.offset})
	}
}

// sizeOf is the attribute that sizes an image, or "".
func sizeOf(image ast.Node) string {
	size, _ := image.AttributeString(sizeAttribute)
	written, _ := size.(string)
	return written
}

func imageHTML(image ast.Node, url, alt string) string {
	return "<img" + attribute("src", url) + attribute("alt", alt) + sizeOf(image) + ">"
}

// openFigure writes an {image} or a {figure} up to the end of its image.
func (w pageWriter) openFigure(d *directive, id string) string {
	image := imageHTML(d, d.link.PageURL, d.options["alt"].text())
	if target := w.links[d]; target != nil {
		image = anchor(target.PageURL, "") + image + "</a>"
	}
	if side := d.options["align"].text(); side == "left" || side == "right" {
		id += attribute("class", side)
	}
	return "<figure" + id + ">" + image
}

func imageMarkdown(image ast.Node, link *Link, alt string) string {
	before, after := linkMarks(link)
	switch {
	case before == "":
		return escapeMarkdown(alt)
	case sizeOf(image) != "":
		return imageHTML(image, link.NotebookURL, alt)
	}
	return "!" + before + escapeMarkdown(alt) + after
}
