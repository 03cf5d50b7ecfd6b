package host

import (
	"testing"
	"testing/fstest"
)

func TestGroupLimit(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none": {nil, unknown},
		"a parent's limit binds": {map[string]string{
			"proc/self/cgroup":                  "0::/hub/user\n",
			"sys/fs/cgroup/hub/user/memory.max": "max\n",
			"sys/fs/cgroup/hub/memory.max":      "1000\n",
		}, 1000},
		"version 1 in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/other\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
		}, 2000},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimit(root); got != test.want {
			t.Errorf("%s: got %d, want %d", name, got, test.want)
		}
	}
}

func TestJupyterHubLimit(t *testing.T) {
	t.Setenv("MEM_LIMIT", "12345")
	if got := Memory(); got != 12345 {
		t.Errorf("got %d", got)
	}
}
