package draw

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

var errStopped = errors.New("pcf-draw stopped")

// A process is one running pcf-draw. It exits by itself when its input closes,
// so it does not outlive a parent that is killed.
type process struct {
	command  *exec.Cmd
	requests *json.Encoder
	replies  *json.Decoder
	stderr   firstBytes
	served   int
	ended    sync.Once
	least    uint64 // the least memory that it has reported
}

func start(program, cache string) (*process, error) {
	program, err := locate(program)
	if err != nil {
		return nil, err
	}
	p := &process{command: exec.Command(program, ServeFlag)}
	// Graphviz keeps its cache in the temporary folder, which Windows names by TMP.
	p.command.Env = append(os.Environ(), "TMPDIR="+cache, "TMP="+cache, "PCF_DRAW_PRIVATE_TMP=1")
	p.command.Stderr = &p.stderr
	p.command.WaitDelay = time.Second
	in, err := p.command.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := p.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := p.command.Start(); err != nil {
		return nil, fmt.Errorf("pcf-draw cannot start: %w", err)
	}
	p.requests, p.replies = json.NewEncoder(in), json.NewDecoder(out)
	return p, nil
}

func locate(program string) (string, error) {
	if program == "" {
		program = os.Getenv("PCF_DRAW")
	}
	if program != "" {
		return program, nil
	}
	var places []string
	if self, err := os.Executable(); err == nil {
		places = append(places, filepath.Join(filepath.Dir(self), "pcf-draw"))
		if target, err := filepath.EvalSymlinks(self); err == nil {
			places = append(places, filepath.Join(filepath.Dir(target), "pcf-draw"))
		}
	}
	for _, place := range append(places, "pcf-draw") {
		if found, err := exec.LookPath(place); err == nil {
			return found, nil
		}
	}
	return "", errors.New("pcf-draw is not installed beside pcf")
}

// exchange sends a request and waits for the reply. After an error the process has ended.
func (p *process) exchange(ctx context.Context, request Request) (reply Reply, err error) {
	spare := context.AfterFunc(ctx, p.kill)
	if err = p.requests.Encode(request); err == nil {
		err = p.replies.Decode(&reply)
	}
	if !spare() {
		return Reply{}, context.Cause(ctx)
	}
	if err != nil {
		p.kill()
		reason, _, _ := strings.Cut(strings.TrimSpace(string(p.stderr)), "\n")
		if reason == "" {
			reason = p.command.ProcessState.String()
		}
		return Reply{}, fmt.Errorf("%w: %s", errStopped, reason)
	}
	return reply, nil
}

func (p *process) kill() {
	p.ended.Do(func() {
		_ = p.command.Process.Kill()
		_ = p.command.Wait()
	})
}

// firstBytes keeps the start of what is written to it, which names the cause of a crash.
type firstBytes []byte

func (f *firstBytes) Write(data []byte) (int, error) {
	*f = append(*f, data[:min(len(data), 400-len(*f))]...)
	return len(data), nil
}
