// Package display draws what pcflab computes: derivations, reductions, graphs,
// memory and machine states.
//
// Every function returns a [Picture]. Its HTML needs no network and no kernel,
// follows the page's theme, and still shows when an untrusted notebook strips
// its scripts and stylesheets. The same input always gives the same bytes.
package display

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw"
	"pcflab/internal/draw/scene"
	"pcflab/pcf/diag"
)

// A Picture is one output in all its forms.
type Picture struct {
	title string
	text  string
	body  string       // HTML without the stylesheet and the script
	scene *scene.Scene // the still drawing, if the picture is one
	dot   string       // the Graphviz source, if the picture is a graph
	proof *inference   // the tree of rules, if the picture is one
	kit   kit
	err   error // why a graph is shown as text
}

// Text is the picture for a terminal. It does not end in a newline.
func (p Picture) Text() string { return strings.TrimRight(p.text, "\n") }

// String is [Picture.Text].
func (p Picture) String() string { return p.Text() }

// HTML is a self-contained fragment, with its stylesheet and script.
func (p Picture) HTML() string {
	// The two ignore classes keep MathJax away from dollar signs in a program.
	return "<div class='pcf-picture tex2jax_ignore mathjax_ignore'>" + p.body + "</div>" + p.kit.html()
}

// SVG is a still image: the drawing, one frame of an animation that is drawn,
// or else the plain text.
func (p Picture) SVG() string { return p.still().SVG() }

// PNG is the image of [Picture.SVG] on white, painted by pcf-draw.
func (p Picture) PNG(ctx context.Context) ([]byte, error) { return draw.Shared().PNG(ctx, p.still()) }

// Err is why pcf-draw could not draw the picture, which then shows its text and that reason.
func (p Picture) Err() error { return p.err }

// Close ends the pcf-draw process, if a picture has started one. It would end
// by itself with this program, or after a minute without work.
func Close() { draw.Shared().Close() }

// DOT is the Graphviz source of a tree or graph, and empty for other pictures.
func (p Picture) DOT() string { return p.dot }

// Page is a whole HTML document that shows the picture.
func (p Picture) Page() string {
	return "<!doctype html>\n<html lang='en' class='pcf-page'><head><meta charset='utf-8'>" +
		"<meta name='viewport' content='width=device-width,initial-scale=1'>" +
		"<link rel='icon' href='data:,'><title>" + scene.Escape(p.title) + "</title></head>\n<body>" +
		p.HTML() + "</body></html>\n"
}

// Bundle is the data of a Jupyter display message, by MIME type. A small
// drawing comes as SVG too, for the exporters that take no HTML.
func (p Picture) Bundle() map[string]string {
	bundle := p.stillBundle(maxBundledSVG)
	bundle["text/html"] = p.HTML()
	return bundle
}

// StaticBundle is a [Picture.Bundle] with no HTML, for viewers such as GitHub's.
func (p Picture) StaticBundle() map[string]string { return p.stillBundle(maxStaticSVG) }

func (p Picture) stillBundle(mostBytes int) map[string]string {
	const shortestLabel = 40
	bundle := map[string]string{"text/plain": p.Text()}
	if p.scene != nil && len(p.scene.Labels)*shortestLabel < mostBytes {
		if svg := p.scene.SVG(); len(svg) <= mostBytes {
			bundle["image/svg+xml"] = svg
		}
	}
	return bundle
}

// WithCaption returns the picture with a heading above it in every form.
func (p Picture) WithCaption(caption string) Picture {
	p.text, p.body = headed(caption, p.text), captionHTML(caption)+p.body
	if drawing := p.scene; drawing != nil && caption != "" {
		p.scene = &scene.Scene{Title: drawing.Title}
		p.scene.Write(scene.Label{X: 10, Y: 26, Size: 15, Face: scene.Serif}, scene.Run{Text: caption, Bold: true})
		p.scene.Place(drawing, 0, 30)
	}
	return p
}

// WithNote returns the picture with a sentence below it in every form.
func (p Picture) WithNote(note string) Picture {
	if note == "" {
		return p
	}
	p.text = strings.TrimLeft(p.Text()+"\n"+note, "\n")
	p.body += noteHTML(rich.Plain(note))
	p.scene = withFootnote(p.scene, note, scene.Grey)
	return p
}

// asText stands in for a picture that pcf-draw could not draw.
func (p Picture) asText(cause error) Picture {
	p.body = div("", codeLook+";white-space:pre;line-height:1.2;max-height:520px;overflow:auto", scene.Escape(p.Text()))
	p.scene, p.kit, p.err = nil, stillKit, cause
	return p.WithNote("Shown as text: " + cause.Error() + ".")
}

// Stack is several pictures, one below the other, as one output.
func Stack(pictures ...Picture) Picture {
	var all Picture
	if len(pictures) == 1 {
		return pictures[0]
	}
	if slices.ContainsFunc(pictures, func(p Picture) bool { return p.scene != nil }) {
		all.scene = &scene.Scene{Title: pictures[0].title}
	}
	var texts []string
	for _, p := range pictures {
		all.title, all.err = cmp.Or(all.title, p.title), cmp.Or(all.err, p.err)
		if all.scene != nil {
			all.scene.Place(p.still(), 0, all.scene.H)
		}
		texts = append(texts, p.Text())
		all.body += "<div style='margin-bottom:12px'>" + p.body + "</div>"
		all.kit = max(all.kit, p.kit)
	}
	all.text = strings.Join(texts, "\n\n")
	return all
}

func (p Picture) still() *scene.Scene {
	if p.scene != nil {
		return p.scene
	}
	const size, leading = 13, 18
	s := &scene.Scene{Title: p.title, H: 10}
	for line := range strings.SplitSeq(p.Text(), "\n") {
		s.Write(scene.Label{X: 8, Y: s.H + size, Size: size}, scene.Run{Text: line})
		s.H += leading
	}
	s.W, s.H = s.W+4, s.H+8
	return s
}

func withFootnote(drawing *scene.Scene, note string, ink scene.Ink) *scene.Scene {
	if drawing == nil {
		return nil
	}
	s := &scene.Scene{Title: drawing.Title}
	s.Place(drawing, 0, 0)
	for _, line := range wrap(note, max(60, int(s.W/6.5))) {
		s.Write(scene.Label{X: 8, Y: s.H + 12, Size: 14, Face: scene.Serif}, scene.Run{Text: line, Ink: ink})
		s.H += 18
	}
	return s
}

// wrap breaks a sentence into lines at its spaces.
func wrap(sentence string, width int) []string {
	var lines []string
	for _, word := range strings.Fields(sentence) {
		if last := len(lines) - 1; last >= 0 && diag.Width(lines[last])+1+diag.Width(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
