// Package sockets gives a Jupyter kernel its listening ZeroMQ sockets.
//
// It speaks ZMTP through zmq4's connections but does not use zmq4's sockets.
// Those shake hands inside the accept loop and write to their peers in turn,
// without deadlines, so that one silent or stalled peer stops all the others.
// Here each peer has its own reader, writer and bounded queue, and whatever it
// does wrong ends its own connection only.
package sockets

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	// MaxMessage is the most bytes that a peer may send in one message.
	MaxMessage = 64 << 20
	// MaxQueued is the most bytes that may wait for a peer which is not reading.
	MaxQueued = 128 << 20

	maxFrames     = 4096
	handshakeTime = 10 * time.Second
	flushTime     = time.Second
	acceptPause   = 50 * time.Millisecond
)

// socket accepts peers and hands their messages to receive.
type socket struct {
	kind     zmq4.SocketType
	listener net.Listener
	receive  func(from *Peer, frames [][]byte)

	mu     sync.Mutex
	peers  []*Peer // oldest first
	closed bool
}

func (s *socket) listen(network, address string) error {
	if network == "unix" {
		removeStale(address)
	}
	listener, err := net.Listen(network, address)
	if err != nil {
		return err
	}
	s.listener = listener
	go s.accept()
	return nil
}

// removeStale removes the socket file that a killed kernel left behind.
func removeStale(path string) {
	if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSocket == 0 {
		return
	}
	if conn, err := net.DialTimeout("unix", path, time.Second); err == nil {
		conn.Close()
		return
	}
	os.Remove(path)
}

func (s *socket) accept() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(acceptPause) // out of descriptors, until some handshake times out
		default:
			go s.serve(conn)
		}
	}
}

func (s *socket) serve(conn net.Conn) {
	peer, err := shakeHands(conn, s.kind)
	if err != nil {
		conn.Close()
		return
	}
	defer peer.drop()
	go peer.write()
	if !s.add(peer) {
		return
	}
	defer s.remove(peer)
	for {
		frames, err := peer.read()
		if err != nil {
			return
		}
		s.receive(peer, frames)
	}
}

func (s *socket) add(peer *Peer) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.peers = append(s.peers, peer)
	}
	return !s.closed
}

func (s *socket) remove(peer *Peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.peers = slices.DeleteFunc(s.peers, func(p *Peer) bool { return p == peer })
}

// Addr is the address that the socket listens on.
func (s *socket) Addr() net.Addr { return s.listener.Addr() }

// Close stops listening, and waits briefly for queued messages to leave.
func (s *socket) Close() {
	s.listener.Close()
	s.mu.Lock()
	s.closed = true
	peers := slices.Clone(s.peers)
	s.mu.Unlock()

	deadline := time.Now().Add(flushTime)
	for _, peer := range peers {
		peer.finish(deadline)
	}
	for _, peer := range peers {
		<-peer.written
	}
}
