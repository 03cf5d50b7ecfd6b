package diag

import (
	"iter"
	"strings"
)

// Nearest is the candidate that word most likely misspells, or "" if none is close.
func Nearest(word string, candidates iter.Seq[string]) string {
	const longestWord = 64
	typed := []rune(strings.ToLower(word))
	if len(typed) > longestWord {
		return ""
	}
	best, bound := "", min(3, (len(typed)+1)/3)
	if len(typed) < 3 {
		bound = 0 // any short name is one slip from any other
	}
	for candidate := range candidates {
		if candidate == word || len(candidate) > 4*(len(typed)+bound) {
			continue
		}
		d := distance(typed, []rune(strings.ToLower(candidate)))
		if d < bound || d == bound && (best == "" || candidate < best) {
			best, bound = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and transpositions from a to b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range old {
		old[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}
