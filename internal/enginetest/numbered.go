package enginetest

import (
	"strconv"
	"strings"
)

// Numbered joins n copies of a text, in which # is the copy's number and @ the next.
func Numbered(n int, text, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(strings.ReplaceAll(text, "#", strconv.Itoa(i)), "@", strconv.Itoa(i+1))
	}
	return strings.Join(parts, separator)
}
