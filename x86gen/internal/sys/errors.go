package sys

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// NoMemory is what a program reports when the system refuses it memory within its limit.
func NoMemory() *diag.Diagnostic {
	return diag.Limitf("no-memory", source.Span{}, "the system has no more memory to give")
}
