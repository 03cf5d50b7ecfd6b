package display

import (
	_ "embed"
	"fmt"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"pcflab/internal/draw/scene"
	"pcflab/kernel/display/internal/rich"
)

var (
	//go:embed assets/picture.css
	pictureCSS string
	//go:embed assets/player.js
	playerJS string
)

// Stylesheet is the CSS of every picture and of [Highlight]. It follows
// JupyterLab's and VS Code's theme, or data-theme="dark" on an ancestor.
func Stylesheet() string { return pictureCSS }

// Script is the JavaScript of the player. Once it has run, it takes over every
// animation on the page, those inserted later too.
func Script() string { return playerJS }

// WithoutAssets removes the stylesheet and the script from a picture's HTML,
// for a page that loads [Stylesheet] and [Script] once for all its pictures.
func WithoutAssets(html string) string {
	return strings.ReplaceAll(strings.ReplaceAll(html, scriptElement(), ""), styleElement(), "")
}

func styleElement() string  { return "<style>" + compactCSS() + "</style>" }
func scriptElement() string { return "<script>" + compactJS() + "</script>" }

var (
	compactCSS = sync.OnceValue(func() string { return compact(pictureCSS, "") })
	compactJS  = sync.OnceValue(func() string { return compact(playerJS, "\n") })
)

// compact drops indentation and whole-line comments, which every saved output would repeat.
func compact(code, separator string) string {
	var kept []string
	inComment := false
	for line := range strings.Lines(code) {
		line = strings.TrimSpace(line)
		if inComment || strings.HasPrefix(line, "/*") {
			inComment = !strings.HasSuffix(line, "*/")
		} else if line != "" && !strings.HasPrefix(line, "//") {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, separator)
}

// What a picture cannot do without stands in style attributes, which an
// untrusted notebook keeps. The stylesheet only adds to it.
const (
	codeLook     = "font-family:Menlo,DejaVu Sans Mono,Consolas,monospace;font-size:13px;white-space:pre-wrap;overflow-wrap:break-word"
	scrollLook   = "overflow-x:auto;max-width:100%"
	hairlineLook = "1px solid rgba(128,128,128,0.45)"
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

// count writes "1 step" or "1,215 steps".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%s %s", humanize.Comma(int64(n)), noun)
}
