// Package limited reads a user's file without trusting its size.
package limited

import (
	"io"
	"os"
)

// ReadAll reads at most one byte past limit, so that the caller can tell a text that is too long.
func ReadAll(r io.Reader, limit int64) ([]byte, error) {
	return io.ReadAll(io.LimitReader(r, limit+1))
}

// ReadFile is [ReadAll] of the file at a path.
func ReadFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ReadAll(file, limit)
}
