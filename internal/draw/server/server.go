// Package server is the inside of pcf-draw, and the only importer of Graphviz.
package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/goccy/go-graphviz"

	"pcflab/internal/draw"
)

// Serve answers requests, one at a time, until its input ends. It returns then
// even in the middle of a layout, since the end means that the client has gone.
func Serve(in io.Reader, out io.Writer) error {
	requests := make(chan draw.Request)
	ended := make(chan error, 2)
	go func() {
		decoder := json.NewDecoder(in)
		for {
			var request draw.Request
			if err := decoder.Decode(&request); err != nil {
				ended <- err
				return
			}
			requests <- request
		}
	}()
	go func() { ended <- answerAll(requests, json.NewEncoder(out)) }()
	if err := <-ended; !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func answerAll(requests <-chan draw.Request, replies *json.Encoder) error {
	engine, err := graphviz.New(context.Background())
	for err == nil {
		err = replies.Encode(answer(engine, <-requests))
	}
	return err
}

func answer(engine *graphviz.Graphviz, request draw.Request) (reply draw.Reply) {
	defer func() {
		if fault := recover(); fault != nil {
			reply = draw.Reply{Error: fmt.Sprint("pcf-draw failed: ", fault)}
		}
	}()
	var err error
	if request.Scene != nil {
		reply.Data, err = paint(request.Scene)
	} else if reply.Data, err = layOut(engine, request.DOT); err != nil {
		err = fmt.Errorf("the layout failed: %w", err)
	}
	if err != nil {
		reply.Error = err.Error()
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	reply.Memory = memory.Sys - memory.HeapReleased
	return reply
}

func layOut(engine *graphviz.Graphviz, dot string) ([]byte, error) {
	graph, err := graphviz.ParseBytes([]byte(dot))
	if err != nil {
		return nil, err
	}
	if graph == nil {
		return nil, errors.New("there is no graph")
	}
	defer graph.Close()
	var plain bytes.Buffer
	err = engine.Render(context.Background(), graph, "plain", &plain)
	return plain.Bytes(), err
}
