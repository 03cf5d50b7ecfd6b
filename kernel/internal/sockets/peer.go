package sockets

import (
	"bufio"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// A Peer is one client's connection to a socket.
type Peer struct {
	guard    *guard
	conn     *zmq4.Conn
	identity string
	topics   []string // under the publisher's lock

	mu      sync.Mutex
	changed *sync.Cond
	queue   []packet
	queued  int
	closing bool
	written chan struct{} // closed when the writer has stopped
}

// A packet is a message, or the answer to a PING.
type packet struct {
	frames [][]byte
	pong   bool
}

func (p packet) size() int {
	const frameCost = 32 // so that empty frames cannot queue for free
	size := 0
	for _, frame := range p.frames {
		size += frameCost + len(frame)
	}
	return size
}

func shakeHands(conn net.Conn, kind zmq4.SocketType) (peer *Peer, err error) {
	// zmq4 reads a peer's properties and socket type without checking them.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed handshake: %v", cause)
		}
	}()
	peer = &Peer{guard: newGuard(conn), written: make(chan struct{})}
	peer.changed = sync.NewCond(&peer.mu)
	_ = conn.SetDeadline(time.Now().Add(handshakeTime)) // it fails only if the reads will
	if peer.conn, err = zmq4.Open(peer.guard, null.Security(), kind, nil, true, nil); err != nil {
		return nil, err
	}
	_ = conn.SetDeadline(time.Time{})
	peer.identity = peer.conn.Peer.Meta["Identity"]
	peer.guard.open(func(context []byte) { peer.send(packet{frames: [][]byte{context}, pong: true}) })
	return peer, nil
}

func (p *Peer) read() ([][]byte, error) {
	message, err := p.conn.RecvMsg()
	return message.Frames, err
}

// send queues a packet and reports whether the peer is still there.
// A peer that has stopped reading is dropped, since dropping some of its
// messages could leave it waiting for ever for one of them.
func (p *Peer) send(message packet) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closing {
		return false
	}
	defer p.changed.Signal()
	if p.queued += message.size(); p.queued > MaxQueued {
		p.closing, p.queue = true, nil
		p.guard.Close()
		return false
	}
	p.queue = append(p.queue, message)
	return true
}

// next waits for packets, and gives none once the peer is closing and drained.
func (p *Peer) next(sent int) []packet {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queued -= sent
	for len(p.queue) == 0 && !p.closing {
		p.changed.Wait()
	}
	batch := p.queue
	p.queue = nil
	return batch
}

func (p *Peer) write() {
	defer close(p.written)
	defer p.drop()
	buffer := bufio.NewWriter(p.guard.Conn)
	p.guard.out = buffer
	for sent := 0; ; {
		batch := p.next(sent)
		sent = 0
		for _, message := range batch {
			if p.writeOne(message) != nil {
				return
			}
			sent += message.size()
		}
		if len(batch) == 0 || buffer.Flush() != nil {
			return
		}
	}
}

func (p *Peer) writeOne(message packet) error {
	if message.pong {
		return p.conn.SendCmd(zmq4.CmdPong, message.frames[0])
	}
	return p.conn.SendMsg(zmq4.NewMsgFrom(message.frames...))
}

// finish lets the writer send what is queued, until the deadline.
func (p *Peer) finish(deadline time.Time) {
	_ = p.guard.SetWriteDeadline(deadline)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closing = true
	p.changed.Signal()
}

func (p *Peer) drop() {
	p.finish(time.Now())
	p.guard.Close()
}
