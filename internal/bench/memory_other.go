//go:build !linux

package bench

import (
	"context"
	"os"
)

func peakRSS(context.Context, Command, *os.ProcessState) (int64, error) { return 0, nil }
