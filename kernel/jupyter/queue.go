package jupyter

import (
	"context"
	"sync"
	"time"
)

const (
	// burstGap is the longest pause between two requests of one "run all".
	burstGap     = 50 * time.Millisecond
	longestBurst = 2 * time.Second
)

// A queue holds the shell's requests, from any number of clients, in order of arrival.
type queue struct {
	mu      sync.Mutex
	waiting []*request
	latest  time.Time // when the last cell came
	added   chan struct{}
}

func newQueue() *queue { return &queue{added: make(chan struct{}, 1)} }

func (q *queue) add(r *request) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, r)
	if r.kind == "execute_request" {
		q.latest = time.Now()
	}
	select {
	case q.added <- struct{}{}:
	default:
	}
}

// next waits for a request. It is nil once ctx has ended.
func (q *queue) next(ctx context.Context) *request {
	for ctx.Err() == nil {
		if r := q.take(); r != nil {
			return r
		}
		select {
		case <-q.added:
		case <-ctx.Done():
		}
	}
	return nil
}

func (q *queue) take() (r *request) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) > 0 {
		r, q.waiting[0], q.waiting = q.waiting[0], nil, q.waiting[1:]
	}
	return r
}

// abortWaiting marks the requests behind a cell that failed. A cell can fail
// faster than a front end sends the next, so it first lets the burst end.
//
// It is called before the failure is told to anyone. No request that a client
// sends in answer to the failure can then be aborted, however quick it is.
func (q *queue) abortWaiting() {
	q.mu.Lock()
	defer q.mu.Unlock()
	for start := time.Now(); time.Since(q.latest) < burstGap && time.Since(start) < longestBurst; {
		pause := burstGap - time.Since(q.latest)
		q.mu.Unlock()
		time.Sleep(pause)
		q.mu.Lock()
	}
	for _, r := range q.waiting {
		r.aborted = true
	}
}
