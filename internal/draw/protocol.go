// Package draw is the client of pcf-draw, the process that lays out graphs with
// Graphviz and paints PNG files.
//
// Graphviz stays out of pcf because its Go port slows the start of any program
// that imports it, corrupts its memory under concurrent use, leaks, cannot be
// interrupted, and shares one cache folder among all users of a machine.
package draw

import "pcflab/internal/draw/scene"

// ServeFlag starts pcf-draw as a server. Its number is the protocol's version,
// so that a pcf-draw from another release is refused.
const ServeFlag = "--serve=1"

// A Request is one line of JSON to pcf-draw, with one of its fields set.
type Request struct {
	DOT   string       `json:",omitempty"` // lay this graph out
	Scene *scene.Scene `json:",omitempty"` // paint this scene
}

// A Reply is the line of JSON that answers a Request.
type Reply struct {
	Data   []byte // the layout in Graphviz's plain format, or the PNG
	Error  string
	Memory uint64 // the bytes that the process now holds
}
