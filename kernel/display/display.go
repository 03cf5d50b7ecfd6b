// Package display gives a Go program the pictures of a PCF⁺ notebook: derivations,
// reductions, graphs, memory and machine states.
//
// A [Picture] has the HTML and SVG methods that gophernotes looks for, so a Go
// notebook draws one that ends a cell.
package display

import (
	"context"
	"errors"
	"sync"

	"pcflab/internal/display"
	"pcflab/kernel"
)

// A Picture is what a cell drew. The same cell always gives the same bytes.
type Picture struct{ drawn display.Picture }

// Draw runs a cell of PCF⁺ that has a drawing command, such as "%derive λx. x".
// Several pictures stand one below the other. If the cell fails, Draw returns
// the error with what was drawn before it.
//
// Trees and graphs need the program pcf-draw: in $PCF_DRAW, beside the running
// executable or on PATH. Without it they are shown as text.
func Draw(ctx context.Context, cell string) (Picture, error) {
	var mutex sync.Mutex // a cancelled cell may still be drawing
	var drawn []display.Picture
	ctx = display.Watch(ctx, func(p display.Picture) {
		mutex.Lock()
		defer mutex.Unlock()
		drawn = append(drawn, p)
	})
	_, err := kernel.NewSession(kernel.Options{}).Execute(ctx, kernel.Cell{Code: cell})
	mutex.Lock()
	defer mutex.Unlock()
	if err == nil && len(drawn) == 0 {
		err = errors.New("the cell draws nothing; give it a command such as %derive or %step")
	}
	return Picture{display.Stack(drawn...)}, err
}

// HTML is a fragment with its own stylesheet and script. It needs no network,
// follows the page's theme, and plays an animation.
func (p Picture) HTML() string { return p.drawn.HTML() }

// SVG is a still image.
func (p Picture) SVG() string { return p.drawn.SVG() }

// String is the picture for a terminal.
func (p Picture) String() string { return p.drawn.Text() }
