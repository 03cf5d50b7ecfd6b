// Package phrase words the numbers, lists and excerpts in messages, so that all of pcflab writes them alike.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// Count writes n with commas between thousands.
func Count[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural is "1 field" or "2,000 fields".
func Plural[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Size writes a number of bytes exactly, in the largest binary unit that divides it.
func Size(bytes int64) string {
	for i, unit := range []string{"GiB", "MiB", "KiB"} {
		if scale := int64(1) << (30 - 10*i); bytes > 0 && bytes%scale == 0 {
			return fmt.Sprintf("%d %s", bytes/scale, unit)
		}
	}
	return Plural(bytes, "byte")
}

// List joins items with commas, and only counts those after the first most.
func List(items []string, most int) string {
	if len(items) > most {
		return strings.Join(items[:most], ", ") + " and " + Count(len(items)-most) + " more"
	}
	return strings.Join(items, ", ")
}

// Cut keeps the whole characters in the first size bytes of text, and marks a loss with "…".
func Cut(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return strings.ToValidUTF8(text[:size], "") + "…"
}
