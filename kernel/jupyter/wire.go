package jupyter

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"hash"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

const (
	protocolVersion = "5.4"
	delimiter       = "<IDS|MSG>"
	// rememberedSignatures is how many of the latest messages cannot be replayed, at least.
	rememberedSignatures = 4096
)

// An object is a JSON object to be sent.
type object = map[string]any

// A message is a request whose signature has been checked.
type message struct {
	identities [][]byte
	header     json.RawMessage // echoed whole, as the parent of every answer
	kind       string
	content    json.RawMessage
}

// A wire turns frames into messages and back.
type wire struct {
	key     []byte
	hash    func() hash.Hash
	session string
	sent    atomic.Int64

	mu            sync.Mutex
	recent, older map[string]bool // signatures
}

func newWire(c connection) *wire {
	return &wire{key: []byte(c.Key), hash: c.hash(), session: rand.Text(), recent: map[string]bool{}}
}

func (w *wire) sign(parts [][]byte) []byte {
	if len(w.key) == 0 {
		return nil
	}
	mac := hmac.New(w.hash, w.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// decode is not ok for frames that are malformed, wrongly signed or replayed.
func (w *wire) decode(frames [][]byte) (m message, ok bool) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || len(frames) < at+6 {
		return m, false
	}
	signature, parts := frames[at+1], frames[at+2:at+6]
	if len(w.key) > 0 && (!hmac.Equal(signature, w.sign(parts)) || w.replayed(string(signature))) {
		return m, false
	}
	var header struct {
		Kind string `json:"msg_type"`
	}
	if json.Unmarshal(parts[0], &header) != nil || header.Kind == "" {
		return m, false
	}
	return message{identities: frames[:at], header: parts[0], kind: header.Kind, content: parts[3]}, true
}

func (w *wire) replayed(signature string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.recent[signature] || w.older[signature] {
		return true
	}
	if len(w.recent) == rememberedSignatures {
		w.recent, w.older = map[string]bool{}, w.recent
	}
	w.recent[signature] = true
	return false
}

// encode frames a message behind its route. The parent may be nil.
func (w *wire) encode(route [][]byte, kind string, parent json.RawMessage, content object) [][]byte {
	if parent == nil {
		parent = []byte("{}")
	}
	header := object{
		"msg_id":   w.session + "_" + strconv.FormatInt(w.sent.Add(1), 10),
		"session":  w.session,
		"username": "pcf",
		"date":     time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
		"msg_type": kind,
		"version":  protocolVersion,
	}
	parts := [][]byte{marshal(header), parent, []byte("{}"), marshal(content)}
	return slices.Concat(route, [][]byte{[]byte(delimiter), w.sign(parts)}, parts)
}

func marshal(value object) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // a picture would double in size
	if err := encoder.Encode(value); err != nil {
		panic(err) // we send only strings, numbers and containers of them
	}
	return bytes.TrimSpace(out.Bytes())
}
