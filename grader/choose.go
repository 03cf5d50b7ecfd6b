package grader

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"pcflab/grader/internal/intake"
	"pcflab/pcf/phrase"
)

// A candidate is one of the files that a student handed in.
type candidate struct {
	intake.File
	*submission
	edition intake.Edition
	current bool // it has an answer, and no later upload has taken its place
}

// choose reads a student's files and picks the one to grade. Source files that
// answer other questions, or none, are read with it, as parts of one program.
func (a *assignment) choose(handedIn *intake.Submission) (*submission, []intake.File) {
	var candidates []candidate
	notes, others := handedIn.Read(a.name(), func(file intake.File, data []byte) {
		work := a.assemble(a.readDocument(path.Base(file.Path), data))
		candidates = append(candidates, candidate{File: file, submission: work, edition: file.Edition(a.name())})
	})
	notes = slices.Concat(handedIn.Notes, notes)
	if len(candidates) == 0 {
		if others != nil {
			notes = append(notes, "no .ipynb or .pcf file was handed in, only "+phrase.List(others, maxNamesInNote))
		} else if len(notes) == 0 {
			notes = append(notes, "no file was handed in")
		}
		return &submission{document: document{notes: notes}}, nil
	}
	rank(candidates)
	s, files := a.join(candidates)
	s.notes = append(notes, s.notes...)
	return s, files
}

// rank puts first the file that the student most likely means.
func rank(candidates []candidate) {
	for i, c := range candidates {
		candidates[i].current = len(c.attempted) > 0 && !slices.ContainsFunc(candidates, c.givesWayTo)
	}
	slices.SortStableFunc(candidates, func(x, y candidate) int {
		switch {
		case x.current && !y.current:
			return -1
		case y.current && !x.current:
			return 1
		}
		return cmp.Or(
			len(y.attempted)-len(x.attempted),
			y.edition.Compare(x.edition),
			cmp.Compare(y.Upload, x.Upload),
			y.Modified.Compare(x.Modified),
			cmp.Compare(y.Path, x.Path),
		)
	})
}

// givesWayTo recognises a resubmission. Canvas numbers the files of one submission
// too, so a higher number alone may only mean an extra file.
func (c candidate) givesWayTo(other candidate) bool {
	return len(other.attempted) > 0 && other.Upload > c.Upload && (other.edition.Family == c.edition.Family || other.Late && !c.Late)
}

// join reads the first candidate together with those that complement it.
func (a *assignment) join(candidates []candidate) (*submission, []intake.File) {
	s, files := candidates[0].submission, []intake.File{candidates[0].File}
	var passedOver []string
	for _, other := range candidates[1:] {
		switch {
		case other.complements(s):
			above, below := other.document, s.document
			if other.isNotebook { // as if it loaded the source files
				above, below = below, above
			}
			s, files = a.assemble(above.then(below)), append(files, other.File)
		case other.isNotebook || other.isSource() || len(other.attempted) > 0:
			passedOver = append(passedOver, other.Name())
		}
	}
	if passedOver != nil {
		s.notes = slices.Insert(s.notes, 0, fmt.Sprintf("%s was graded, and not %s", files[0].Name(), phrase.List(passedOver, maxNamesInNote)))
	}
	return s, files
}

func (c candidate) isSource() bool {
	return !c.isNotebook && strings.EqualFold(path.Ext(c.Path), ".pcf")
}

// complements takes another source file, or the assignment's notebook beside source files.
func (c candidate) complements(s *submission) bool {
	return (c.isSource() && len(c.work.Decls) > 0 || c.isNotebook && !s.isNotebook && len(c.work.Cells) > 0) &&
		!slices.ContainsFunc(c.attempted, func(name string) bool { return slices.Contains(s.attempted, name) })
}
