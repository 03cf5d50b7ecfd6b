package grader

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/report"
	"pcflab/grader/marks"
	"pcflab/internal/celltest"
	"pcflab/internal/notebook"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const (
	maxErrors    = 10   // diagnostics shown to one student
	maxErrorSize = 4000 // bytes of each
)

// withoutPlace does not quote the test again, since feedback stands right below it.
func withoutPlace(err error, test source.Span) error {
	d, ok := errors.AsType[*diag.Diagnostic](err)
	if !ok || d.Span.File != nil && d.Span != test && (d.Code != celltest.CodeCondition || !test.Contains(d.Span)) {
		return err
	}
	return errors.New(strings.Join(slices.Concat([]string{d.Message}, d.Details, d.Hints), "\n"))
}

// brief words an error for a student, who cannot raise a limit.
func brief(err error) string {
	text := strings.Replace(err.Error(), ", or raise the limit", "", 1)
	text = phrase.Cut(text, maxErrorSize)
	return text
}

func describeFault(problem *link.Fault, s *submission) (marks.Status, string) {
	name := strings.TrimPrefix(problem.Missing, link.TypePrefix)
	switch {
	case problem.Err != nil && problem.Decl.Role == link.Student:
		return marks.Invalid, fmt.Sprintf("there is an error in `%s`", problem.Decl.Name())
	case problem.Err != nil:
		return marks.Invalid, brief(problem.Err)
	case problem.Decl != nil:
		return marks.Missing, fmt.Sprintf("`%s` is not written yet", name)
	}
	message := fmt.Sprintf("`%s` is not defined", name)
	if near := s.misspelling(name); near != "" {
		message += fmt.Sprintf("; is `%s` meant to be it?", near)
	}
	return marks.Missing, message
}

// misspelling is a name of the student's that may be meant for one that is missing, or "".
func (s *submission) misspelling(name string) string {
	near := diag.Nearest(name, maps.Keys(s.work.Decls))
	if slices.Contains(s.attempted, near) {
		return ""
	}
	return near
}

func (m *Master) misspellings(s *submission) (notes []string) {
	for _, name := range m.asked {
		if _, defined := s.work.Decls[name]; defined {
			continue
		}
		if near := s.misspelling(name); near != "" && !slices.Contains(m.asked, near) && !m.isGiven(near) {
			notes = append(notes, fmt.Sprintf("%s is not defined, but %s is", name, near))
		}
	}
	return notes
}

// explain lists the errors in the student's code that tests met, and what else the student should know.
func (m *Master) explain(k *marking) {
	var faulty, redefined []string
	var firstCode diag.Code
	missing := false
	for _, node := range k.linker.Nodes() {
		d := node.Decl
		if d.Role == link.Student && node.Fault != nil && node.Fault.Decl == d && node.Fault.Err != nil {
			faulty, k.Errors = append(faulty, d.Name()), append(k.Errors, brief(node.Fault.Err))
			firstCode = cmp.Or(firstCode, diag.CodeOf(node.Fault.Err))
		}
		if d.Role == link.Student && m.isGiven(d.Names[0]) && !slices.Contains(m.asked, d.Names[0]) {
			redefined = append(redefined, d.Name())
		}
	}
	for _, name := range m.asked {
		missing = missing || !slices.Contains(k.work.attempted, name)
	}
	if missing { // an answer may be in what did not parse
		unread := m.unreadItems(k.work)
		if k.Errors = append(k.Errors, unread...); unread != nil {
			k.Notes = append(k.Notes, "some text has a syntax error, and may hold an answer")
		}
		k.Notes = append(k.Notes, m.misspellings(k.work)...)
	}
	k.Errors = k.Errors[:min(len(k.Errors), maxErrors)]
	if faulty != nil {
		k.Notes = append(k.Notes, report.ErrorsNote+phrase.List(faulty, maxNamesInNote)+" ("+string(firstCode)+")")
	}
	var stopped []string
	for _, cell := range k.Cells {
		if slices.ContainsFunc(cell.Tests, func(t marks.Test) bool { return t.Status == marks.Limit }) {
			stopped = append(stopped, cell.ID)
		}
	}
	if stopped != nil {
		k.Notes = append(k.Notes, report.LimitsNote+phrase.List(stopped, maxNamesInNote))
	}
	if redefined != nil {
		k.Notes = append(k.Notes, "given but defined again, so tests used the original: "+phrase.List(redefined, maxNamesInNote))
	}
	if len(k.work.cells) > 0 && len(k.work.attempted) == 0 && len(m.asked) > 0 {
		k.Notes = append(k.Notes, "no answer was found")
	} else if len(k.work.cells) == 0 && len(k.Notes) == 0 {
		k.Notes = append(k.Notes, "the notebook has no cells")
	}
}

// unreadItems is the syntax errors that belong to no declaration, and the equations that lack their let.
func (m *Master) unreadItems(s *submission) (errs []string) {
	for _, cell := range s.cells {
		if cell.anchor >= 0 && (m.cells[cell.anchor].holdsTests() || m.cells[cell.anchor].original.Type != notebook.Code) {
			continue
		}
		for _, item := range cell.items {
			if broken, ok := item.(*syntax.Broken); ok && len(broken.Names) == 0 && len(errs) < maxErrors {
				errs = append(errs, brief(broken.Err))
			}
			if bare, ok := item.(*syntax.Bare); ok && len(errs) < maxErrors {
				if words := strings.Fields(bare.Span.Text()); slices.Contains(m.asked, words[0]) && !slices.Contains(s.attempted, words[0]) && slices.Contains(words, "=") {
					errs = append(errs, brief(syntax.MissingLet(bare.Span)))
				}
			}
		}
	}
	return errs
}

// answers is what the class report groups.
func (m *Master) answers(k *marking) []report.Answer {
	var answers []report.Answer
	whole := report.Answer{Name: "All answers together"}
	isAnswer := func(name string) bool { return slices.Contains(m.asked, name) }
	for _, name := range m.asked {
		i := slices.IndexFunc(k.linker.Nodes(), func(n *link.Node) bool {
			_, isDef := n.Item.(*syntax.Def)
			return isDef && n.Decl.Role == link.Student && n.Decl.Names[0] == name && !n.Decl.Stub
		})
		answer := report.Answer{Name: name}
		if i >= 0 {
			var decls []*link.Decl
			answer.Digest, decls = k.linker.Digest(k.linker.Nodes()[i], isAnswer)
			for _, d := range decls {
				answer.Text += d.Item.Where().Text() + ";\n"
			}
			answers = append(answers, answer)
		}
		whole.Digest = whole.Digest*1099511628211 + answer.Digest
	}
	if len(answers) > 1 {
		answers = append(answers, whole)
	}
	return answers
}
