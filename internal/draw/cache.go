package draw

import (
	"fmt"
	"os"
	"path/filepath"
)

// noCache is a temporary folder in which nothing can be made. Graphviz then
// compiles itself afresh at each start.
const noCache = os.DevNull

// cacheFolder is where Graphviz may keep its machine code. That code is run, so
// the folder must be this user's alone.
func cacheFolder() string {
	var candidates []string
	if cache, err := os.UserCacheDir(); err == nil {
		candidates = append(candidates, filepath.Join(cache, "pcflab", "draw"))
	}
	// The home folder may be read-only.
	candidates = append(candidates, filepath.Join(os.TempDir(), fmt.Sprintf("pcflab-draw-%d", os.Getuid())))
	for _, folder := range candidates {
		if os.MkdirAll(folder, 0o700) != nil {
			continue
		}
		if info, err := os.Lstat(folder); err == nil && info.IsDir() && isPrivate(info) {
			return folder
		}
	}
	return noCache
}

func emptyCache(folder string) {
	_ = os.RemoveAll(filepath.Join(folder, "go-graphviz"))
}
