package display

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"

	"pcflab/internal/display/internal/rich"
)

// playerElement is defined in assets/player.js, which also describes the data.
const playerElement = "pcf-player-1"

// A header comes before an animation's frames.
type header struct {
	View    string `json:"view"`
	Title   string `json:"title"`
	Start   int    `json:"start"` // the frame shown first
	Setting any    `json:"setting,omitempty"`
}

// A frame is one position of the player.
type frame struct {
	Step      int64  `json:"step"`
	Rule      string `json:"rule"`
	Says      string `json:"says"`
	Allocates bool   `json:"allocates,omitempty"`
	Calls     bool   `json:"calls,omitempty"`
	Shows     any    `json:"shows"`
}

// A reel compresses frames as they come. Neighbours are nearly alike, so it is
// a small fraction of their size.
type reel struct {
	packed bytes.Buffer
	zip    *gzip.Writer
	bytes  int // before compression
	frames int
}

func newReel(h header) *reel {
	r := &reel{}
	r.zip = gzip.NewWriter(&r.packed)
	r.write(h)
	return r
}

func (r *reel) write(value any) {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	// Neither can fail: the values are plain data, and the writers are in memory.
	_ = encoder.Encode(value)
	_, _ = r.zip.Write(line.Bytes())
	r.bytes += line.Len()
}

func (r *reel) add(f frame) {
	f.Says = rich.Plain(f.Says).Shorten(maxSentenceLength).Plain
	r.write(f)
	r.frames++
}

// full reports whether the reel has reached a limit. It always takes two frames.
func (r *reel) full() bool {
	return r.frames >= 2 && (r.frames >= maxFrames || r.bytes > maxUnpackedBytes || r.packed.Len() > maxPackedBytes)
}

// html is the animation: the still, which the player replaces wherever scripts run.
func (r *reel) html(still string) string {
	_ = r.zip.Close()
	still += noteHTML(rich.Plain("To play this step by step, run the cell or trust the notebook."))
	return div("", "", div("pcf-still", "", still)+
		"<"+playerElement+" frames='"+base64.StdEncoding.EncodeToString(r.packed.Bytes())+"'></"+playerElement+">")
}
