package sockets

import (
	"slices"
	"strings"

	"github.com/go-zeromq/zmq4"
)

const (
	maxBacklog = 1 << 20 // bytes kept for the first subscriber
	maxTopics  = 64
	maxTopic   = 255
)

// A Publisher sends each message to every peer that subscribed to its topic,
// which is the message's first frame.
//
// A client connects its sockets in no fixed order, so its first request can
// arrive before its subscription. What is published before anyone subscribes is
// therefore kept for the first subscriber, which saves it a retry.
type Publisher struct {
	socket
	welcome     func(topic string) [][]byte
	subscribed  bool
	backlog     []packet
	backlogSize int
}

// ListenPublisher opens a PUB socket. If welcome is set, it makes the first message of each subscription.
func ListenPublisher(network, address string, welcome func(topic string) [][]byte) (*Publisher, error) {
	p := &Publisher{socket: socket{kind: zmq4.Pub}, welcome: welcome}
	p.receive = p.subscribe
	return p, p.listen(network, address)
}

// Publish queues a message and never blocks. It keeps the frames.
func (p *Publisher) Publish(frames [][]byte) {
	message := packet{frames: frames}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.subscribed && p.backlogSize+message.size() <= maxBacklog {
		p.backlog = append(p.backlog, message)
		p.backlogSize += message.size()
	}
	for _, peer := range p.peers {
		offer(peer, message)
	}
}

func offer(peer *Peer, message packet) {
	wanted := func(topic string) bool { return strings.HasPrefix(string(message.frames[0]), topic) }
	if slices.ContainsFunc(peer.topics, wanted) {
		peer.send(message)
	}
}

// subscribe obeys a subscriber's message: a byte 1 to subscribe or 0 to stop, then the topic.
func (p *Publisher) subscribe(peer *Peer, frames [][]byte) {
	if len(frames) != 1 || len(frames[0]) == 0 || len(frames[0]) > 1+maxTopic {
		return
	}
	on, topic := frames[0][0], string(frames[0][1:])
	p.mu.Lock()
	defer p.mu.Unlock()
	switch at := slices.Index(peer.topics, topic); {
	case on == 0 && at >= 0:
		peer.topics = slices.Delete(peer.topics, at, at+1)
	case on == 1 && at < 0 && len(peer.topics) < maxTopics:
		peer.topics = append(peer.topics, topic)
		if p.welcome != nil {
			peer.send(packet{frames: p.welcome(topic)})
		}
		for _, message := range p.backlog {
			offer(peer, message)
		}
		p.subscribed, p.backlog = true, nil
	}
}
