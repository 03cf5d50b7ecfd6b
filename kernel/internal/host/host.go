// Package host finds how much memory this process may use before it is killed.
package host

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// Memory is the least of the machine's memory, the limits of this process and its control
// groups, and JupyterHub's MEM_LIMIT, in bytes. It is very large if none is known.
func Memory() int64 {
	return min(systemLimit(), groupLimit(os.DirFS("/")), bytesIn(os.Getenv("MEM_LIMIT")))
}

const unknown = math.MaxInt64

func bytesIn(text string) int64 {
	if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 {
		return n
	}
	return unknown
}

// groupLimit reads Linux's control groups, of either version, from ours up to the root.
func groupLimit(root fs.FS) int64 {
	limit := int64(unknown)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			for _, name := range []string{"memory.max", "memory.limit_in_bytes"} {
				text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", fields[1], group, name))
				limit = min(limit, bytesIn(string(text)))
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}
