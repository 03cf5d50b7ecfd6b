//go:build !linux

package host

// These systems swap rather than kill a process that outgrows the machine's memory.
func systemLimit() int64 { return unknown }
