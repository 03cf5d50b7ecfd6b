// Package nocache keeps a pcf-draw that is started by hand out of the shared
// temporary folder, where Graphviz would make a cache on which it then panics
// for every other user. pcf gives it a private folder instead, and says so.
//
// Graphviz opens its cache while packages are initialised. Go takes them in the
// order of their import paths, each as soon as its imports are ready, so this
// one, which imports only syscall, comes before time, os and all that need them.
package nocache

import "syscall"

func init() {
	if _, private := syscall.Getenv("PCF_DRAW_PRIVATE_TMP"); !private {
		_ = syscall.Setenv("TMPDIR", "/dev/null")
	}
}
