package sockets

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"net"
)

// The layout of ZMTP 3: a greeting, then frames of flags, length and body.
const (
	greetingSize = 64
	flagMore     = 1
	flagLong     = 2
	flagCommand  = 4
	maxCommand   = 4096
	pingPrefix   = "\x04PING"
	pingTTLSize  = 2
)

var errFrame = errors.New("malformed or oversized frame")

// A guard stands between a connection and zmq4, which allocates whatever length
// a peer states. It passes a frame on only when the whole of it has arrived
// and is within the limits.
type guard struct {
	net.Conn
	in       *bufio.Reader
	out      io.Writer
	approved bytes.Buffer
	greeted  bool
	ping     func(context []byte) // nil during the handshake

	frames, size int // of the message being received
}

func newGuard(conn net.Conn) *guard {
	return &guard{Conn: conn, in: bufio.NewReader(conn), out: conn}
}

// open ends the handshake. From now on the guard deals with commands itself.
func (g *guard) open(ping func(context []byte)) { g.ping = ping }

func (g *guard) Write(p []byte) (int, error) { return g.out.Write(p) }

func (g *guard) Read(p []byte) (int, error) {
	for g.approved.Len() == 0 {
		if g.approved.Cap() > maxCommand {
			g.approved = bytes.Buffer{} // do not hold on to the room of one huge message
		}
		if err := g.approve(); err != nil {
			return 0, err
		}
	}
	return g.approved.Read(p)
}

func (g *guard) approve() error {
	if !g.greeted {
		g.greeted = true
		_, err := io.CopyN(&g.approved, g.in, greetingSize)
		return err
	}
	flags, length, err := g.header()
	if err != nil {
		return err
	}
	if !g.admit(flags, length) {
		return errFrame
	}
	headerSize := g.approved.Len()
	if _, err := io.CopyN(&g.approved, g.in, int64(length)); err != nil {
		return err
	}
	if flags&flagCommand != 0 && g.ping != nil {
		g.obey(g.approved.Bytes()[headerSize:])
		g.approved.Reset()
	}
	return nil
}

// header moves a frame's header to the approved bytes.
func (g *guard) header() (flags byte, length uint64, err error) {
	var header [9]byte
	if _, err := io.ReadFull(g.in, header[:2]); err != nil {
		return 0, 0, err
	}
	if header[0]&flagLong == 0 {
		g.approved.Write(header[:2])
		return header[0], uint64(header[1]), nil
	}
	if _, err := io.ReadFull(g.in, header[2:]); err != nil {
		return 0, 0, err
	}
	g.approved.Write(header[:])
	return header[0], binary.BigEndian.Uint64(header[1:]), nil
}

// admit counts a frame towards its message, if there is room for it.
func (g *guard) admit(flags byte, length uint64) bool {
	if flags&flagCommand != 0 {
		return flags&flagMore == 0 && length <= maxCommand
	}
	if g.ping == nil || g.frames == maxFrames || length > uint64(MaxMessage-g.size) {
		return false
	}
	g.frames, g.size = g.frames+1, g.size+int(length)
	if flags&flagMore == 0 {
		g.frames, g.size = 0, 0
	}
	return true
}

// obey answers a PING with its context, and ignores any other command.
func (g *guard) obey(command []byte) {
	if body, ok := bytes.CutPrefix(command, []byte(pingPrefix)); ok && len(body) >= pingTTLSize {
		g.ping(bytes.Clone(body[pingTTLSize:]))
	}
}
