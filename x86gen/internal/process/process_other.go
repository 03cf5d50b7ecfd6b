//go:build !linux && !windows

package process

import "errors"

func run([]byte, command) error { return errors.ErrUnsupported }
