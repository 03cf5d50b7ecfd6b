// Package ending tells apart the three ways in which a recorded run ends.
package ending

import "errors"

// ErrCut is how a recorder that is full stops a run.
var ErrCut = errors.New("recording cut")

// Of reads what a recorded run returned: it has a value, or was cut, or met a fault or a limit.
func Of(text string, err error) (value string, cut bool, fault error) {
	switch {
	case err == nil:
		return text, false, nil
	case errors.Is(err, ErrCut):
		return "", true, nil
	}
	return "", false, err
}
