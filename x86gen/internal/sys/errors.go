package sys

import (
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
)

// NoMemory is what a program reports when the system refuses it memory within its limit.
func NoMemory() *diag.Diagnostic {
	return diag.Limitf(fault.CodeMemoryLimit, source.Span{}, "the system would not give the program the memory that its limits allow").
		Hintf("lower the memory limit, or raise the system's")
}
