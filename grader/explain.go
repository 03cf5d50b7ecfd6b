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
	return phrase.Cut(strings.Replace(err.Error(), ", or raise the limit", "", 1), maxErrorSize)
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

// explain lists the errors in the student's code that tests met, and notes what else cost marks.
func (m *Master) explain(k *marking) {
	if slices.ContainsFunc(m.asked, func(name string) bool { return !slices.Contains(k.work.attempted, name) }) {
		m.explainMissing(k)
	}
	m.explainCode(k)
	k.Errors = k.Errors[:min(len(k.Errors), maxErrors)]
	var stopped []string
	for _, cell := range k.Cells {
		if slices.ContainsFunc(cell.Tests, func(t marks.Test) bool { return t.Status == marks.Limit }) {
			stopped = append(stopped, cell.ID)
		}
	}
	k.noteNames(report.LimitsNote+"%s", stopped)
	if len(k.work.cells) > 0 && len(k.work.attempted) == 0 && len(m.asked) > 0 {
		k.note("no answer was found")
	} else if len(k.work.cells) == 0 && len(k.Notes) == 0 {
		k.note("the notebook has no cells")
	}
}

func (k *marking) noteNames(format string, names []string) {
	if names != nil {
		k.note(format, phrase.List(names, maxNamesInNote))
	}
}

// explainCode goes through the student's declarations that tests reached.
func (m *Master) explainCode(k *marking) {
	var faulty, errs, unfinished, redefined []string
	var firstCode diag.Code
	for _, node := range k.linker.Nodes() {
		d := node.Decl
		if d.Role != link.Student {
			continue
		}
		if node.Fault != nil && node.Fault.Decl == d && node.Fault.Err != nil {
			faulty, errs = append(faulty, d.Name()), append(errs, brief(node.Fault.Err))
			firstCode = cmp.Or(firstCode, diag.CodeOf(node.Fault.Err))
		}
		if def, ok := d.Item.(*syntax.Def); ok && !d.Stub && hasHole(def) {
			unfinished = append(unfinished, d.Name())
		}
		if m.isGiven(d.Names[0]) && !slices.Contains(m.asked, d.Names[0]) {
			redefined = append(redefined, d.Name())
		}
	}
	k.Errors = append(errs, k.Errors...)
	k.noteNames(report.ErrorsNote+"%s ("+string(firstCode)+")", faulty)
	k.noteNames("a ??? is left in the answer: %s", unfinished)
	k.noteNames("given but defined again, so tests used the original: %s", redefined)
}

// explainMissing looks for answers that are there, but not where tests find them.
func (m *Master) explainMissing(k *marking) {
	if k.Errors = m.unreadItems(k.work); k.Errors != nil {
		k.note("some text has a syntax error, and may hold an answer")
	}
	for _, name := range m.asked {
		if slices.Contains(k.work.attempted, name) {
			continue
		}
		if near := m.standIn(k, name); near != "" {
			k.note("%s is not defined, but %s is", name, near)
		} else if slices.ContainsFunc(k.work.work.Decls[name], k.work.precedesBody) {
			k.note("%s is still ???, and the term below it is no part of it", name)
		}
	}
}

// standIn is a name that the student may have given to a missing answer: one that
// is spelt nearly alike, the last in the answer's cell, or else the last that no test reached.
// It is "" if there is none.
func (m *Master) standIn(k *marking, name string) string {
	s := k.work
	if len(s.work.Decls[name]) > 0 {
		return ""
	}
	near := s.misspelling(name)
	for _, original := range m.decls[name] {
		if i, found := s.work.Cells[original.Place.Cell]; found && near == "" {
			for _, item := range s.cells[i].items {
				if def, ok := item.(*syntax.Def); ok {
					near = def.Name.Text
				}
			}
		}
	}
	if near == "" {
		near = m.lastUnreached(k)
	}
	if slices.Contains(m.asked, near) || m.isGiven(near) {
		return ""
	}
	return near
}

func (m *Master) lastUnreached(k *marking) (name string) {
	reached := map[string]bool{"main": true}
	for _, node := range k.linker.Nodes() {
		reached[node.Decl.Name()] = true
	}
	for _, cell := range k.work.cells {
		for _, item := range cell.items {
			if def, ok := item.(*syntax.Def); ok && !reached[def.Name.Text] && !m.isGiven(def.Name.Text) {
				name = def.Name.Text
			}
		}
	}
	return name
}

// precedesBody reports whether a stub is followed by a term that looks like its body.
func (s *submission) precedesBody(stub *link.Decl) bool {
	items := s.cells[stub.Place.Cell].items[stub.Place.Item+1:]
	if len(items) == 0 {
		return false
	}
	bare, ok := items[0].(*syntax.Bare)
	if !ok {
		return false
	}
	var needs link.Needs
	needs.Term(bare.Term)
	_, isCall := bare.Term.(*syntax.App)
	return !isCall || !slices.Contains(needs.Names, stub.Name()) // or it only tries the stub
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
