package display

import (
	"encoding/base64"
	"fmt"

	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
)

// What a picture cannot do without stands in style attributes, which an
// untrusted notebook keeps. The stylesheet only adds to it.
const (
	codeFont   = "font-family:Menlo,DejaVu Sans Mono,Consolas,monospace;"
	codeLook   = codeFont + "font-size:13px;white-space:pre-wrap;overflow-wrap:break-word"
	mathsLook  = "font-family:Times New Roman,Liberation Serif,Times,serif;font-size:15px"
	scrollLook = "overflow-x:auto;max-width:100%"
)

func noteHTML(note rich.Text) string {
	return div("pcf-note", "margin:6px 0;font-size:13px;opacity:0.8", note.HTML())
}

func captionHTML(caption string) string {
	if caption == "" {
		return ""
	}
	return div("pcf-caption", "margin:2px 0 6px;font-weight:bold", scene.Escape(caption))
}

func div(class, style, inner string) string {
	if class != "" {
		class = " class='" + class + "'"
	}
	if style != "" {
		style = " style='" + style + "'"
	}
	return "<div" + class + style + ">" + inner + "</div>"
}

// image shows a drawing as an <img>, the one form of SVG that an untrusted
// notebook keeps. On a narrow page it shrinks a little and then scrolls.
func image(s *scene.Scene, alt string) string {
	return div("", scrollLook, fmt.Sprintf(
		"<img class='pcf-drawing' alt='%s' style='max-width:100%%;min-width:%.0fpx;margin:0' src='data:image/svg+xml;base64,%s'>",
		scene.Escape(alt), 0.7*s.W, base64.StdEncoding.EncodeToString([]byte(s.SVG()))))
}

// details folds HTML under a summary. It works without a script.
func details(summary, inner string, open bool) string {
	tag := "<details style='margin:4px 0'>"
	if open {
		tag = "<details open style='margin:4px 0'>"
	}
	return tag + "<summary>" + summary + "</summary>" + inner + "</details>"
}
