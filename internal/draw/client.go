package draw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"pcflab/internal/draw/scene"
)

const (
	// Deadline bounds one request, so that a pathological layout cannot hold a cell for ever.
	Deadline = 30 * time.Second
	// The process leaks, so it is replaced when it has grown or served this much.
	maxGrowth, maxRequests = 32 << 20, 100
	// idleTime is how long an unused process lives. A course server runs a kernel for each student.
	idleTime = time.Minute
)

// A Client starts pcf-draw when first needed and sends it one request at a
// time. It is safe for concurrent use.
type Client struct {
	program   string // empty: beside this executable
	deadline  time.Duration
	maxGrowth uint64

	turn    chan struct{} // holds a token while a request runs; guards the fields below
	process *process
	idle    *time.Timer
}

// Shared is the client of the whole program.
func Shared() *Client { return shared() }

var shared = sync.OnceValue(func() *Client { return NewClient("") })

// NewClient returns a client of the pcf-draw at a path. If the path is empty it
// takes $PCF_DRAW, or else the pcf-draw beside the running executable or on PATH.
func NewClient(program string) *Client {
	return &Client{program: program, deadline: Deadline, maxGrowth: maxGrowth, turn: make(chan struct{}, 1)}
}

// Layout has Graphviz place the nodes and route the edges of a graph.
func (c *Client) Layout(ctx context.Context, dot string) (*Layout, error) {
	plain, err := c.ask(ctx, Request{DOT: dot})
	if err != nil {
		return nil, err
	}
	return parseLayout(string(plain))
}

// PNG paints a scene on white.
func (c *Client) PNG(ctx context.Context, s *scene.Scene) ([]byte, error) {
	return c.ask(ctx, Request{Scene: s})
}

// Close ends the process, after the request under way. A later request starts another.
func (c *Client) Close() {
	c.turn <- struct{}{}
	defer func() { <-c.turn }()
	c.stop()
}

func (c *Client) stop() {
	if c.idle != nil {
		c.idle.Stop()
	}
	if c.process != nil {
		c.process.kill()
		c.process = nil
	}
}

func (c *Client) ask(ctx context.Context, request Request) ([]byte, error) {
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	ctx, cancel := context.WithTimeoutCause(ctx, c.deadline, fmt.Errorf("pcf-draw took more than %v", c.deadline))
	defer cancel()

	cache := cacheFolder()
	running := c.process != nil
	reply, err := c.exchange(ctx, request, cache)
	if running && errors.Is(err, errStopped) {
		// Something may have killed it while it was idle.
		reply, err = c.exchange(ctx, request, cache)
	}
	if errors.Is(err, errStopped) && cache != noCache {
		// Graphviz panics at its start on a cache that is damaged or read-only.
		emptyCache(cache)
		reply, err = c.exchange(ctx, request, noCache)
	}
	if err != nil {
		return nil, err
	}
	if reply.Error != "" {
		c.stop() // after a fault its memory cannot be trusted
		return nil, errors.New(reply.Error)
	}
	c.process.least = min(cmp.Or(c.process.least, reply.Memory), reply.Memory)
	if c.process.served++; c.process.served >= maxRequests || reply.Memory-c.process.least > c.maxGrowth {
		c.stop()
	} else if c.idle == nil {
		c.idle = time.AfterFunc(idleTime, c.Close)
	} else {
		c.idle.Reset(idleTime)
	}
	return reply.Data, nil
}

func (c *Client) exchange(ctx context.Context, request Request, cache string) (reply Reply, err error) {
	if ctx.Err() != nil {
		return Reply{}, context.Cause(ctx)
	}
	if c.process == nil {
		if c.process, err = start(c.program, cache); err != nil {
			return Reply{}, err
		}
	}
	if reply, err = c.process.exchange(ctx, request); err != nil {
		c.stop()
	}
	return reply, err
}
