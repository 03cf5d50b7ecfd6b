package jupyter

import (
	"runtime/debug"
	"sync"
	"time"
)

const (
	thriftyGC = 25 // percent; Go's least heap shrinks with it, from 4 MB to 1 MB
	longCell  = 20 * time.Millisecond
	idleAfter = time.Second
)

// A thrift keeps the kernel small, since a server holds one for each notebook of a class.
// It collects garbage eagerly except during a long cell, and gives memory back when idle.
type thrift struct {
	mu      sync.Mutex
	usualGC int
	working bool
	timer   *time.Timer
}

func newThrift() *thrift {
	t := &thrift{usualGC: debug.SetGCPercent(thriftyGC)}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.timer = time.AfterFunc(idleAfter, t.wake)
	return t
}

func (t *thrift) wake() {
	t.mu.Lock()
	working := t.working
	if working {
		debug.SetGCPercent(t.usualGC)
	}
	t.mu.Unlock()
	if !working {
		debug.FreeOSMemory()
	}
}

func (t *thrift) beginCell() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.working = true
	t.timer.Reset(longCell)
}

func (t *thrift) endCell() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.working = false
	if wasShort := t.timer.Reset(idleAfter); !wasShort {
		debug.SetGCPercent(thriftyGC)
	}
}

func (t *thrift) stop() {
	t.timer.Stop()
	debug.SetGCPercent(t.usualGC)
}
