package jupyter

import (
	"crypto/rand"
	"fmt"
	"strings"
	"sync"
	"time"

	"pcflab/kernel"
)

const (
	// streamDelay batches text, since a server drops a cell's output past 1,000 messages a second.
	streamDelay   = 50 * time.Millisecond
	progressEvery = time.Second
)

// An outputArea publishes the outputs of one cell, and a line of progress while it runs long.
type outputArea struct {
	publish func(kind string, content object)
	count   int
	started time.Time

	mu       sync.Mutex
	text     strings.Builder // not yet published
	flusher  *time.Timer
	ticker   *time.Timer
	activity string
	progress string // the display id of the line of progress, while there is one
	used     bool   // whether any real output has been published
	closed   bool
}

func newOutputArea(count int, progressAfter time.Duration, publish func(string, object)) *outputArea {
	a := &outputArea{publish: publish, count: count, started: time.Now(), activity: "Checking the cell"}
	a.mu.Lock()
	defer a.mu.Unlock()
	if progressAfter > 0 {
		a.ticker = time.AfterFunc(progressAfter, a.tick)
	}
	return a
}

func (a *outputArea) show(output kernel.Output) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch output.Kind {
	case kernel.Stream:
		if a.text.Len() == 0 {
			a.flusher = time.AfterFunc(streamDelay, a.flushLate)
		}
		a.text.WriteString(output.Text)
	case kernel.Display:
		a.flush()
		a.send("display_data", object{"data": output.Data, "metadata": object{}})
	case kernel.Result:
		a.flush()
		a.send("execute_result", object{"data": output.Data, "metadata": object{}, "execution_count": a.count})
	case kernel.Failure: // published with the reply
	}
}

func (a *outputArea) working(activity string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.activity = activity
}

func (a *outputArea) close() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.closed = true
	if a.ticker != nil {
		a.ticker.Stop()
	}
	a.flush()
	a.hideProgress()
}

func (a *outputArea) flushLate() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.flush()
}

func (a *outputArea) flush() {
	if a.text.Len() > 0 {
		a.flusher.Stop()
		a.send("stream", object{"name": "stdout", "text": a.text.String()})
		a.text.Reset()
	}
}

func (a *outputArea) send(kind string, content object) {
	if !a.used {
		a.hideProgress()
	}
	a.used = true
	a.publish(kind, content)
}

func (a *outputArea) tick() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.closed {
		return
	}
	a.flush()
	line := fmt.Sprintf("%s… %.0f s. Interrupt the kernel to stop.", a.activity, time.Since(a.started).Seconds())
	kind := "update_display_data"
	if a.progress == "" {
		kind, a.progress = "display_data", rand.Text()
	}
	a.publishProgress(kind, object{"text/plain": line})
	a.ticker.Reset(progressEvery)
}

// hideProgress leaves nothing of the line in the saved notebook. The protocol
// cannot remove one output among several, so there the line is made empty.
func (a *outputArea) hideProgress() {
	switch {
	case a.progress == "":
	case a.used:
		a.publishProgress("update_display_data", object{"text/plain": ""})
	default:
		a.publish("clear_output", object{"wait": false})
	}
	a.progress = ""
}

func (a *outputArea) publishProgress(kind string, data object) {
	a.publish(kind, object{"data": data, "metadata": object{}, "transient": object{"display_id": a.progress}})
}
