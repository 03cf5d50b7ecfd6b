package display

import (
	_ "embed"
	"strings"
	"sync"
)

var (
	//go:embed assets/picture.css
	pictureCSS string
	//go:embed assets/player.css
	playerCSS string
	//go:embed assets/player.js
	playerJS string
	//go:embed assets/memory.css
	memoryCSS string
	//go:embed assets/memory.js
	memoryJS string
)

// A kit is the stylesheets and scripts that a picture needs. Each includes those before it.
type kit uint8

const (
	stillKit kit = iota
	playerKit
	memoryKit
)

// Stylesheet is the CSS of every picture and of [Highlight]. It follows
// JupyterLab's and VS Code's theme, or data-theme="dark" on an ancestor.
func Stylesheet() string { return pictureCSS + playerCSS + memoryCSS }

// Script is the JavaScript of the player. Once it has run, it takes over every
// animation on the page, those inserted later too.
func Script() string { return playerJS + memoryJS }

// WithoutAssets removes the stylesheets and scripts from a picture's HTML, for
// a page that loads [Stylesheet] and [Script] once for all its pictures.
func WithoutAssets(html string) string {
	for _, elements := range kitElements() {
		html = strings.ReplaceAll(html, elements, "")
	}
	return html
}

func (k kit) html() string { return strings.Join(kitElements()[:k+1], "") }

var kitElements = sync.OnceValue(func() []string {
	style := func(css string) string { return "<style>" + compact(css, "") + "</style>" }
	script := func(js string) string { return "<script>" + compact(js, "\n") + "</script>" }
	return []string{
		stillKit:  style(pictureCSS),
		playerKit: style(playerCSS) + script(playerJS),
		memoryKit: style(memoryCSS) + script(memoryJS),
	}
})

// compact drops indentation and whole-line comments, which every saved output would repeat.
func compact(code, separator string) string {
	var kept []string
	inComment := false
	for line := range strings.Lines(code) {
		line = strings.TrimSpace(line)
		if inComment || strings.HasPrefix(line, "/*") {
			_, after, closed := strings.Cut(line, "*/")
			line, inComment = strings.TrimSpace(after), !closed
		}
		if line != "" && !strings.HasPrefix(line, "//") {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, separator)
}
