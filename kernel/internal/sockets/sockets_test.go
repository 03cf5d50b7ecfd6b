package sockets

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

const patience = time.Minute

func echo(r *Router, from *Peer, frames [][]byte) { r.Send(from, frames) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func listenEcho(t testing.TB) *Router {
	router := must(ListenRouter("tcp", "127.0.0.1:0", echo))
	t.Cleanup(router.Close)
	return router
}

func dial(t testing.TB, addr net.Addr) net.Conn {
	conn := must(net.Dial(addr.Network(), addr.String()))
	_ = conn.SetDeadline(time.Now().Add(patience))
	t.Cleanup(func() { conn.Close() })
	return conn
}

func connect(t testing.TB, addr net.Addr, kind zmq4.SocketType, identity string) *zmq4.Conn {
	return must(zmq4.Open(dial(t, addr), null.Security(), kind, zmq4.SocketIdentity(identity), false, nil))
}

func send(t testing.TB, conn *zmq4.Conn, frames ...string) {
	t.Helper()
	if err := conn.SendMsg(zmq4.NewMsgFromString(frames)); err != nil {
		t.Fatal(err)
	}
}

func expect(t testing.TB, conn *zmq4.Conn, want string) {
	t.Helper()
	message, err := conn.RecvMsg()
	if got := string(bytes.Join(message.Frames, []byte("|"))); err != nil || got != want {
		t.Fatalf("received %.40q, %v; want %.40q", got, err, want)
	}
}

func expectEcho(t testing.TB, router *Router) {
	t.Helper()
	client := connect(t, router.Addr(), zmq4.Dealer, "")
	send(t, client, "", "hello")
	expect(t, client, "|hello")
}

func expectHangUp(t *testing.T, conn io.Reader) {
	t.Helper()
	for {
		if _, err := conn.Read(make([]byte, 1)); os.IsTimeout(err) {
			t.Fatal("the connection stayed open")
		} else if err != nil {
			return
		}
	}
}

func greeting() string {
	return "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x01NULL" + string(make([]byte, 48))
}

func command(body string) string { return string([]byte{flagCommand, byte(len(body))}) + body }

func handshake() string {
	return greeting() + command("\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER")
}

func longFrame(flags byte, length uint64) string {
	return string(binary.BigEndian.AppendUint64([]byte{flags | flagLong}, length))
}

func malformed() map[string]string {
	return map[string]string{
		"HTTP":                "GET / HTTP/1.1\r\nHost: localhost\r\nUser-Agent: a browser at the wrong port\r\n\r\n",
		"huge command":        greeting() + longFrame(flagCommand, 1<<62),
		"message first":       greeting() + longFrame(0, 1<<20),
		"cut property":        greeting() + command("\x05READY\x03abc"),
		"unknown socket type": greeting() + command("\x05READY\x0bSocket-Type\x00\x00\x00\x01?"),
		"huge frame":          handshake() + longFrame(0, 1<<62),
		"endless message":     handshake() + string(bytes.Repeat([]byte{flagMore, 0}, maxFrames+1)),
	}
}

func TestMalformedPeerLosesOnlyItsOwnConnection(t *testing.T) {
	router := listenEcho(t)
	for name, text := range malformed() {
		t.Run(name, func(t *testing.T) {
			stray := dial(t, router.Addr())
			_, _ = io.WriteString(stray, text) // it may be hung up on before the end
			expectHangUp(t, stray)
			expectEcho(t, router)
		})
	}
}

func TestSilentPeerBlocksNobody(t *testing.T) {
	router := listenEcho(t)
	silent := dial(t, router.Addr())
	expectEcho(t, router)
	// It is still welcome, so the other did not wait for its time-out.
	must(io.WriteString(silent, handshake()))
	must(io.ReadFull(silent, make([]byte, greetingSize+1)))
}

func TestPingIsAnsweredWithItsContext(t *testing.T) {
	client := connect(t, listenEcho(t).Addr(), zmq4.Dealer, "")
	if err := client.SendCmd(zmq4.CmdPing, []byte("\x00\x00context")); err != nil {
		t.Fatal(err)
	}
	if pong := must(client.RecvCmd()); pong.Name != zmq4.CmdPong || string(pong.Body) != "context" {
		t.Errorf("got %s %q", pong.Name, pong.Body)
	}
}

func TestReplyFollowsAPeerThatReconnects(t *testing.T) {
	senders := make(chan *Peer)
	router := must(ListenRouter("tcp", "127.0.0.1:0", func(_ *Router, from *Peer, _ [][]byte) { senders <- from }))
	defer router.Close()
	first, second := connect(t, router.Addr(), zmq4.Dealer, "same"), connect(t, router.Addr(), zmq4.Dealer, "same")
	send(t, first, "request")
	asker := <-senders
	send(t, second, "request")
	<-senders

	router.Send(asker, [][]byte{[]byte("for the first")})
	expect(t, first, "for the first")
	first.Close()
	<-asker.written
	router.Send(asker, [][]byte{[]byte("handed over")})
	expect(t, second, "handed over")
}

func TestStaleSocketFileIsReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "k")
	stale := must(net.Listen("unix", path)).(*net.UnixListener)
	stale.SetUnlinkOnClose(false)
	stale.Close()

	router := must(ListenRouter("unix", path, echo))
	defer router.Close()
	if _, err := ListenRouter("unix", path, echo); err == nil {
		t.Error("a live socket was replaced")
	}
	expectEcho(t, router)
}

// subscribe returns once the publisher knows of the subscription: PONG follows it.
func subscribe(t *testing.T, publisher *Publisher, topic string) *zmq4.Conn {
	client := connect(t, publisher.Addr(), zmq4.Sub, "")
	send(t, client, "\x01"+topic)
	must(client, client.SendCmd(zmq4.CmdPing, []byte{0, 0}))
	must(client.RecvCmd())
	return client
}

func TestFirstSubscriberGetsWhatItMissed(t *testing.T) {
	publisher := must(ListenPublisher("tcp", "127.0.0.1:0", nil))
	defer publisher.Close()
	publisher.Publish([][]byte{[]byte("other"), []byte("unwanted")})
	publisher.Publish([][]byte{[]byte("status"), []byte("starting")})
	client := connect(t, publisher.Addr(), zmq4.Sub, "")
	send(t, client, "\x01stat")
	expect(t, client, "status|starting")
}

func TestStalledSubscriberIsDroppedAndDelaysNobody(t *testing.T) {
	publisher := must(ListenPublisher("tcp", "127.0.0.1:0", nil))
	defer publisher.Close()
	stalled, reader := subscribe(t, publisher, ""), subscribe(t, publisher, "small")
	large := make([]byte, 1<<20)
	for range 2 * MaxQueued / len(large) {
		publisher.Publish([][]byte{[]byte("large"), large})
		publisher.Publish([][]byte{[]byte("small")})
		expect(t, reader, "small")
	}
	for {
		if _, err := stalled.RecvMsg(); os.IsTimeout(err) {
			t.Fatal("the stalled subscriber was kept")
		} else if err != nil {
			break
		}
	}
}

func TestCloseSendsWhatIsQueued(t *testing.T) {
	publisher := must(ListenPublisher("tcp", "127.0.0.1:0", nil))
	client := subscribe(t, publisher, "")
	for range 100 {
		publisher.Publish([][]byte{[]byte("last words")})
	}
	publisher.Close()
	for range 100 {
		expect(t, client, "last words")
	}
}

// recording is a connection that plays back bytes and discards its answers.
type recording struct {
	net.Conn
	io.Reader
}

func (r recording) Read(p []byte) (int, error)     { return r.Reader.Read(p) }
func (recording) Write(p []byte) (int, error)      { return len(p), nil }
func (recording) Close() error                     { return nil }
func (recording) SetDeadline(time.Time) error      { return nil }
func (recording) SetWriteDeadline(time.Time) error { return nil }

func FuzzPeer(f *testing.F) {
	for _, text := range malformed() {
		f.Add([]byte(text))
	}
	f.Add([]byte(handshake() + "\x01\x01a" + command("\x04PING\x00\x00") + "\x00\x01b"))
	f.Fuzz(func(t *testing.T, data []byte) {
		received := 0
		s := socket{kind: zmq4.Router, receive: func(_ *Peer, frames [][]byte) { received += len(bytes.Join(frames, nil)) }}
		s.serve(recording{Reader: bytes.NewReader(data)})
		if received > len(data) || len(s.peers) != 0 {
			t.Errorf("%d bytes came of %d, and %d peers are left", received, len(data), len(s.peers))
		}
	})
}
