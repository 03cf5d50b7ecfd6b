package intake

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// An Edition is what a file's name says about which of a student's files is meant.
type Edition struct {
	Family string // the same for hw1.ipynb, hw1-2.ipynb and hw1 (2).ipynb

	standing int // up for words such as "final", down for "old" and for a doubtful extension
	number   int // the 2 of hw1-2, hw1 (2), hw1-Copy2 and hw1_v2
	named    int // 1 if it is called after the assignment
}

// Edition reads the name that the student gave the file.
func (f File) Edition(assignment string) Edition {
	name := strings.ToLower(cmp.Or(f.name, f.Path))
	// The assignment's own name says nothing, though it may be week-3 or final-project.
	const own = "\x00"
	name = strings.ReplaceAll(name, cmp.Or(strings.ToLower(assignment), own), own)
	var e Edition
	for _, word := range strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if slices.Contains(strings.Fields("final new latest fixed revised corrected updated resubmit resubmission resubmitted"), word) {
			e.standing++
		} else if slices.Contains(strings.Fields("old backup bak draft scratch checkpoint"), word) {
			e.standing--
		}
	}
	if !isWork(name) || strings.HasSuffix(name, "~") {
		e.standing--
	}
	base := stem(path.Base(name))
	if m := patterns().counter.FindStringSubmatch(base); m != nil {
		e.number, _ = strconv.Atoi(m[1])
		base = strings.TrimSuffix(base, m[0])
	}
	if e.Family = base + extension(name); base == own {
		e.named = 1
	}
	return e
}

// Compare is positive if e is the likelier to be meant.
func (e Edition) Compare(other Edition) int {
	return cmp.Or(e.standing-other.standing, e.number-other.number, e.named-other.named)
}
