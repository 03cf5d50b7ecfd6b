package sockets

import (
	"slices"

	"github.com/go-zeromq/zmq4"
)

// A Router answers each message to the peer that sent it.
type Router struct{ socket }

// ListenRouter opens a ROUTER socket. It calls receive on the sending peer's
// own goroutine, so that a call which blocks holds up that peer alone.
func ListenRouter(network, address string, receive func(r *Router, from *Peer, frames [][]byte)) (*Router, error) {
	r := &Router{socket{kind: zmq4.Router}}
	r.receive = func(from *Peer, frames [][]byte) { receive(r, from, frames) }
	return r, r.listen(network, address)
}

// Send queues a message for a peer. If that peer has gone and has connected
// again under the same identity, the new connection gets the message.
func (r *Router) Send(to *Peer, frames [][]byte) {
	if to.send(packet{frames: frames}) || to.identity == "" {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, peer := range slices.Backward(r.peers) {
		if peer.identity == to.identity && peer.send(packet{frames: frames}) {
			return
		}
	}
}
