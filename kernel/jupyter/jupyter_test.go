package jupyter

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"pcflab/internal/notebook"
	"pcflab/kernel"
)

// The protocol is tested through Jupyter's own client, in tests/test_protocol.py.
// These tests are what Go alone can see, above all under the race detector.

func writeConnection(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "kernel.json")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const ports = `"shell_port": 1, "control_port": 2, "iopub_port": 3, "stdin_port": 4, "hb_port": 5`

func TestUnusableConnectionFiles(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "unexpected end",
		"{}":                                  "must give shell_port",
		`{"transport": "udp", ` + ports + "}": `"udp"`,
		`{"key": "k", "signature_scheme": "hmac-md5", ` + ports + "}":                   `"hmac-md5"`,
		`{"transport": "ipc", "ip": "` + strings.Repeat("k", 106) + `", ` + ports + "}": "JUPYTER_RUNTIME_DIR",
		`{"curve_secretkey": "k", ` + ports + "}":                                       "CURVE",
		`{"transport": "ipc", "ip": "absent/k", ` + ports + "}":                         "cannot listen",
	} {
		if err := Run(t.Context(), writeConnection(t, text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

type client struct {
	t      *testing.T
	wire   *wire
	socket zmq4.Socket
}

func dial(t *testing.T, c connection, socket zmq4.Socket, port int) client {
	_, address := c.endpoint(port)
	if err := socket.Dial("ipc://" + address); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { socket.Close() })
	return client{t, newWire(c), socket}
}

func (c client) send(kind string, content object) {
	if err := c.socket.Send(zmq4.NewMsgFrom(c.wire.encode(nil, kind, nil, content)...)); err != nil {
		c.t.Error(err)
	}
}

func (c client) await(kind string) (content object) {
	for {
		received, err := c.socket.Recv()
		m, ok := c.wire.decode(received.Frames)
		if err != nil || !ok || json.Unmarshal(m.content, &content) != nil {
			c.t.Errorf("waiting for %s: %v, %q", kind, err, received.Frames)
			return nil
		}
		if m.kind == kind {
			return content
		}
		content = nil
	}
}

func TestClientsAtOnce(t *testing.T) {
	t.Chdir(t.TempDir()) // the path of a Unix socket must be short
	path := writeConnection(t, `{"transport": "ipc", "ip": "k", "key": "secret", `+ports+"}")
	stopped := make(chan error)
	go func() { stopped <- Run(t.Context(), path, Options{ProgressAfter: time.Millisecond}) }()
	c, _ := readConnection(path)
	patient := []zmq4.Option{zmq4.WithDialerRetry(5 * time.Millisecond), zmq4.WithDialerMaxRetries(-1)}
	dealer := func(port int) client { return dial(t, c, zmq4.NewDealer(t.Context(), patient...), port) }
	iopub, control, shell := dial(t, c, zmq4.NewSub(t.Context(), patient...), c.IOPub), dealer(c.Control), dealer(c.Shell)
	if err := iopub.socket.SetOption(zmq4.OptionSubscribe, "stream"); err != nil {
		t.Fatal(err)
	}

	shell.send("execute_request", object{"code": "let n = 0;\n%run --max-steps 1e15 (rec f. λn. if n < 0 then f 0 else f (n + 1)) 0 + 1", "stop_on_error": false})
	iopub.await("stream")
	var clients sync.WaitGroup
	for range 4 {
		other := dealer(c.Shell)
		clients.Go(func() {
			for range 10 {
				other.send("execute_request", object{"code": "let n = n + 1; n"})
				if reply := other.await("execute_reply"); reply["status"] != "ok" {
					t.Error(reply)
				}
			}
		})
	}
	control.send("interrupt_request", object{})
	if reply := shell.await("execute_reply"); reply["ename"] != "interrupted" {
		t.Error(reply)
	}
	clients.Wait()
	shell.send("execute_request", object{"code": "assert n = 40;"})
	if reply := shell.await("execute_reply"); reply["status"] != "ok" {
		t.Error(reply)
	}
	control.send("shutdown_request", object{"restart": false})
	control.await("shutdown_reply")
	if err := <-stopped; err != nil {
		t.Error(err)
	}
}

func TestProgressAmongOutputsIsBlanked(t *testing.T) {
	var sent []string
	area := newOutputArea(1, time.Hour, func(kind string, content object) { sent = append(sent, fmt.Sprint(kind, " ", content["data"])) })
	area.show(kernel.Output{Kind: kernel.Display, Data: map[string]string{"text/plain": "picture"}})
	area.working("Running x")
	area.tick()
	area.close()
	if len(sent) != 3 || !strings.HasPrefix(sent[1], "display_data map[text/plain:Running x…") || sent[2] != "update_display_data map[text/plain:]" {
		t.Errorf("got %q", sent)
	}
}

func TestHistoryForgetsTheOldest(t *testing.T) {
	var h history
	for line := range 10 {
		h.add(line, strings.Repeat("x", maxHistory/4), kernel.Output{})
	}
	if len(h.entries) != 3 || h.entries[0].line != 7 {
		t.Errorf("%d entries are left, from line %d", len(h.entries), h.entries[0].line)
	}
}

func TestKernelspecAgreesWithNotebooks(t *testing.T) {
	folder, err := Install(t.TempDir(), []string{"pcf"})
	data, _ := os.ReadFile(filepath.Join(folder, "kernel.json"))
	var spec object
	if err != nil || json.Unmarshal(data, &spec) != nil {
		t.Fatal(err, string(data))
	}
	spec["name"] = filepath.Base(folder)
	for key, want := range notebook.KernelMetadata()["kernelspec"].(object) {
		if spec[key] != want {
			t.Errorf("%s is %v, and %v in a notebook", key, spec[key], want)
		}
	}
}

func FuzzRequest(f *testing.F) {
	f.Add("complete_request", `{"code": "\\la😀", "cursor_pos": 3}`)
	f.Add("inspect_request", `{"code": "rec", "cursor_pos": -1}`)
	f.Add("history_request", `{"hist_access_type": "search", "pattern": "[*", "n": -3, "unique": true}`)
	f.Add("is_complete_request", `{"code": "("}`)
	f.Fuzz(func(t *testing.T, kind, content string) {
		if kind == "execute_request" || kind == "shutdown_request" || kind == "comm_open" {
			return // these publish
		}
		s := &server{session: kernel.NewSession(kernel.Options{Dir: t.TempDir()})}
		s.history.add(1, "1", kernel.Output{Kind: kernel.Result, Text: "1 :: Int"})
		if reply, err := s.answerShell(t.Context(), &request{message: message{kind: kind, content: []byte(content)}}); err == nil && !json.Valid(marshal(reply)) {
			t.Errorf("got %v", reply)
		}
	})
}
