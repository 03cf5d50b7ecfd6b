// Package jupyter serves a [kernel.Session] to Jupyter front ends, by version 5.4
// of the messaging protocol, and registers the kernel with them.
package jupyter

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/kernel/internal/sockets"
)

// Options configure [Run].
type Options struct {
	Session       kernel.Options
	Version       string        // of pcflab, for the kernel's banner
	ProgressAfter time.Duration // how long a cell runs before it shows progress; zero is never
}

// A server is a running kernel. One goroutine answers the shell's requests in
// order and alone uses the session; control requests are answered as they come.
type server struct {
	options Options
	wire    *wire
	iopub   *sockets.Publisher
	shell   *queue
	stop    context.CancelFunc

	session *kernel.Session
	count   int  // of the cells executed
	begun   bool // whether any of them has shown more than an error
	history history
	thrift  *thrift

	mu         sync.Mutex
	cancelCell context.CancelFunc
}

// A request is a message, and the way back to its sender.
type request struct {
	message
	socket *sockets.Router
	peer   *sockets.Peer
	// aborted marks an execute request that was waiting behind a cell that failed.
	aborted bool
}

// Run is the kernel, listening where the connection file says. It returns when
// ctx ends, a client asks for a shutdown, the process is told to terminate, or the
// front end that started it dies. While it runs, SIGINT stops the running cell only,
// and the garbage collector is tuned to keep the process small.
func Run(ctx context.Context, connectionFile string, options Options) error {
	c, err := readConnection(connectionFile)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &server{options: options, wire: newWire(c), shell: newQueue(), stop: cancel, session: kernel.NewSession(options.Session)}
	s.thrift = newThrift()
	defer s.thrift.stop()
	s.obeySignals(ctx)
	watchParent(ctx, s.stop, s.interrupt)

	closeSockets, err := s.listen(c)
	defer closeSockets()
	if err != nil {
		return fmt.Errorf("the kernel cannot listen: %w", err)
	}
	for r := s.shell.next(ctx); r != nil; r = s.shell.next(ctx) {
		// An interrupt must find its cell from the moment that a client can see "busy".
		cellCtx, done := s.interruptible(ctx)
		s.handle(r, func() (object, error) { return s.answerShell(cellCtx, r) })
		done()
	}
	return nil
}

func (s *server) obeySignals(ctx context.Context) {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		defer signal.Stop(interrupts)
		for {
			select {
			case <-interrupts:
				s.interrupt()
			case <-ctx.Done():
				return
			}
		}
	}()
}

func (s *server) listen(c connection) (closeAll func(), err error) {
	var routers []*sockets.Router
	network, address := c.endpoint(c.IOPub)
	if s.iopub, err = sockets.ListenPublisher(network, address, s.welcome); err != nil {
		return func() {}, err
	}
	closeAll = func() {
		s.iopub.Close()
		for _, router := range routers {
			router.Close()
		}
	}
	s.publish(nil, "status", object{"execution_state": "starting"})
	for _, channel := range []struct {
		port    int
		receive func(*sockets.Router, *sockets.Peer, [][]byte)
	}{
		{c.Heartbeat, (*sockets.Router).Send},
		{c.Stdin, func(*sockets.Router, *sockets.Peer, [][]byte) {}}, // PCF⁺ has no input
		{c.Control, s.receiver(func(r *request) { s.handle(r, func() (object, error) { return s.answerControl(r) }) })},
		{c.Shell, s.receiver(s.shell.add)},
	} {
		network, address := c.endpoint(channel.port)
		router, err := sockets.ListenRouter(network, address, channel.receive)
		if err != nil {
			return closeAll, err
		}
		routers = append(routers, router)
	}
	return closeAll, nil
}

// welcome tells a client that its subscription holds, as version 5.5 does.
func (s *server) welcome(topic string) [][]byte {
	return s.wire.encode([][]byte{[]byte(topic)}, "iopub_welcome", nil, object{"subscription": topic})
}

// receiver passes on the messages that are well formed and rightly signed.
func (s *server) receiver(take func(*request)) func(*sockets.Router, *sockets.Peer, [][]byte) {
	return func(socket *sockets.Router, peer *sockets.Peer, frames [][]byte) {
		if m, ok := s.wire.decode(frames); ok {
			take(&request{message: m, socket: socket, peer: peer})
		}
	}
}

// handle sends the reply to a request, if there is one, between busy and idle.
func (s *server) handle(r *request, answer func() (object, error)) {
	s.publish(r, "status", object{"execution_state": "busy"})
	content, err := recovered(answer)
	if err != nil {
		content = failure("bad-request", err.Error(), err.Error())
	}
	if name, ok := strings.CutSuffix(r.kind, "_request"); ok && content != nil {
		if content["status"] == nil {
			content["status"] = "ok"
		}
		r.socket.Send(r.peer, s.wire.encode(r.identities, name+"_reply", r.header, content))
	}
	s.publish(r, "status", object{"execution_state": "idle"})
	if r.kind == "shutdown_request" {
		s.stop()
	}
}

func recovered(answer func() (object, error)) (content object, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in pcflab itself: %v", cause)
		}
	}()
	return answer()
}

// answerControl answers the requests that need no session. An unknown one gets no reply.
func (s *server) answerControl(r *request) (object, error) {
	switch r.kind {
	case "kernel_info_request":
		return s.kernelInfo(), nil
	case "interrupt_request":
		s.interrupt()
		return object{}, nil
	case "shutdown_request":
		var ask struct{ Restart bool }
		_ = r.read(&ask) // a shutdown goes ahead whatever its content
		s.publish(r, "shutdown_reply", object{"status": "ok", "restart": ask.Restart})
		return object{"restart": ask.Restart}, nil
	}
	return nil, nil
}

func (s *server) answerShell(ctx context.Context, r *request) (object, error) {
	switch r.kind {
	case "execute_request":
		return s.execute(ctx, r), nil
	case "complete_request":
		return s.complete(r)
	case "inspect_request":
		return s.inspect(r)
	case "is_complete_request":
		return s.isComplete(r)
	case "history_request":
		return s.history.answer(r)
	case "comm_info_request":
		return object{"comms": object{}}, nil
	case "comm_open":
		return nil, s.refuseComm(r)
	}
	return s.answerControl(r)
}

func (r *request) read(content any) error {
	if err := json.Unmarshal(r.content, content); err != nil {
		return fmt.Errorf("the content of this %s is malformed: %w", r.kind, err)
	}
	return nil
}

// publish sends a message to every front end. The parent may be nil.
func (s *server) publish(parent *request, kind string, content object) {
	var header json.RawMessage
	if parent != nil {
		header = parent.header
	}
	s.iopub.Publish(s.wire.encode([][]byte{[]byte(kind)}, kind, header, content))
}

// failure is the content of a reply that failed. Front ends show only the traceback.
func failure(name, summary, text string) object {
	return object{"status": "error", "ename": name, "evalue": summary, "traceback": strings.Split(text, "\n")}
}

func (s *server) kernelInfo() object {
	return object{
		"protocol_version":       protocolVersion,
		"implementation":         "pcflab",
		"implementation_version": s.options.Version,
		"language_info":          notebook.KernelMetadata()["language_info"],
		"banner":                 "PCF⁺ (pcflab " + s.options.Version + "). %help lists the commands.",
		"debugger":               false,
		"supported_features":     []string{},
		"help_links":             []object{},
	}
}

// refuseComm closes a comm at once: the kernel has no comm targets.
func (s *server) refuseComm(r *request) error {
	var ask struct {
		ID string `json:"comm_id"`
	}
	if err := r.read(&ask); err != nil {
		return err
	}
	s.publish(r, "comm_close", object{"comm_id": ask.ID, "data": object{}})
	return nil
}

func (s *server) interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	ctx, s.cancelCell = context.WithCancel(ctx)
	return ctx, s.cancelCell
}

// interrupt stops the running cell, if there is one.
func (s *server) interrupt() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cancelCell != nil {
		s.cancelCell()
	}
}
