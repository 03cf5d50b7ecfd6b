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
}

// choose reads a student's files and picks the one to grade. Source files that
// answer other questions, or none, are read with it, as parts of one program.
func (a *assignment) choose(handedIn *intake.Submission) (s *submission, files []intake.File) {
	var candidates []candidate
	notes, others := handedIn.Read(func(file intake.File, data []byte) {
		candidates = append(candidates, candidate{file, a.assemble(a.readDocument(path.Base(file.Path), data))})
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
	slices.SortStableFunc(candidates, func(x, y candidate) int { return a.compare(y, x) })
	s, files = candidates[0].submission, []intake.File{candidates[0].File}
	var passedOver []string
	for _, other := range candidates[1:] {
		if other.complements(s) {
			joined := s.document
			joined.cells = slices.Concat(other.cells, s.cells)
			s, files = a.assemble(joined), append(files, other.File)
		} else {
			passedOver = append(passedOver, path.Base(other.Path))
		}
	}
	if passedOver != nil {
		notes = append(notes, fmt.Sprintf("%s was graded, and not %s", path.Base(files[0].Path), phrase.List(passedOver, maxNamesInNote)))
	}
	s.notes = append(notes, s.notes...)
	return s, files
}

func (c candidate) complements(s *submission) bool {
	return !c.isNotebook && len(c.work.Decls) > 0 && strings.EqualFold(path.Ext(c.Path), ".pcf") &&
		!slices.ContainsFunc(c.attempted, func(name string) bool { return slices.Contains(s.attempted, name) })
}

// compare ranks files: one with any answer, the latest upload, the most
// answers, the highest copy number, the assignment's own name, the newest.
func (a *assignment) compare(x, y candidate) int {
	named := func(c candidate) int {
		if strings.EqualFold(c.Stem(), a.name()) {
			return 1
		}
		return 0
	}
	return cmp.Or(
		cmp.Compare(min(len(x.attempted), 1), min(len(y.attempted), 1)),
		cmp.Compare(x.Upload, y.Upload),
		cmp.Compare(len(x.attempted), len(y.attempted)),
		cmp.Compare(x.CopyNumber(), y.CopyNumber()),
		cmp.Compare(named(x), named(y)),
		cmp.Compare(x.Modified.Unix(), y.Modified.Unix()),
		cmp.Compare(x.Path, y.Path),
	)
}
