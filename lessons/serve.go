package lessons

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"pcflab/lessons/internal/server"
	"pcflab/lessons/internal/site"
)

// Serve shows the course at 127.0.0.1 until ctx ends, with cells that can be
// edited and run, and the workbench at /workbench. It rebuilds when a file is
// saved, and writes no file. Port 0 picks a free one. Once the first build has
// ended, well or badly, Serve calls ready with the site's address.
func (c *Course) Serve(ctx context.Context, port int, options Options, ready func(url string)) error {
	katex, err := site.FindKaTeX(options.KaTeX)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("cannot serve on port %d (port 0 picks a free one): %w", port, errors.Unwrap(err))
	}
	defer listener.Close()
	handler := server.New(ctx, c.folder, site.Options{KaTeX: katex}, options.log())
	if handler.HasMath() {
		options.noteMissingKaTeX(katex)
	}
	var tasks sync.WaitGroup
	defer tasks.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	web := &http.Server{Handler: handler, ReadTimeout: time.Minute, BaseContext: func(net.Listener) context.Context { return ctx }}
	tasks.Go(func() {
		handler.Watch(ctx)
		web.Close()
	})
	ready("http://" + listener.Addr().String() + "/")
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
