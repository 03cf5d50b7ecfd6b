package grader

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/report"
	"pcflab/grader/marks"
	"pcflab/internal/celltest"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const (
	maxErrors    = 10   // diagnostics shown to one student
	maxErrorSize = 4000 // bytes of each
	maxRelinks   = 8
)

// Mark grades one file, which may hold anything. It fails only if ctx ends, or if no test can be run here.
func (m *Marker) Mark(ctx context.Context, name string, data []byte) (*marks.Student, error) {
	if err := m.usable(); err != nil {
		return nil, err
	}
	marked := m.mark(ctx, m.assemble(m.readDocument(name, data)))
	marked.Student.Student, marked.Files = name, []string{name}
	return marked.Student, marked.err
}

// A marking is the marks that one reading of a submission earns.
type marking struct {
	*marks.Student
	work   *submission
	linker *link.Linker
	err    error // not the student's fault, so the marks must not be used
}

// mark reads a notebook as running it from the top would. If a name is defined
// again below its use, the student may instead have gone back and run the tests
// on that, so that reading is tried too, and the better one counts.
func (m *Marker) mark(ctx context.Context, s *submission) *marking {
	best := m.markReading(ctx, s, link.Reading{})
	if best.linker.Ambiguous && best.err == nil && best.Score+best.Unmarked < best.MaxScore {
		if other := m.markReading(ctx, s, link.Reading{LastCounts: true}); other.Score > best.Score || other.err != nil {
			best = other
			best.Notes = append(best.Notes, "names are defined again below their use, and the last definitions were graded")
		}
	}
	return best
}

func (m *Marker) markReading(ctx context.Context, s *submission, reading link.Reading) *marking {
	k := &marking{Student: &marks.Student{Notes: slices.Clone(s.notes)}, work: s, linker: m.link(s, reading)}
	for _, c := range m.cells {
		switch {
		case c.manual():
			k.Cells = append(k.Cells, m.markWritten(k, c))
		case c.graded():
			k.Cells = append(k.Cells, m.markTests(ctx, k, c, reading.RunStubs))
		}
	}
	k.Total()
	m.explain(k)
	if k.err == nil {
		k.err = ctx.Err()
	}
	return k
}

// link passes over each faulty declaration for which there is another, as a cell that fails changes nothing.
func (m *Marker) link(s *submission, reading link.Reading) *link.Linker {
	reading.Faulty = map[*link.Decl]bool{}
	for round := 0; ; round++ {
		linker := m.solution.For(&s.work, reading)
		for _, c := range m.cells {
			for _, t := range c.tests {
				for _, name := range t.needs {
					linker.Lookup(name, t.place)
				}
			}
		}
		causes, victims := map[*link.Decl]bool{}, map[*link.Decl]bool{}
		for _, node := range linker.Nodes() {
			d := node.Decl
			if node.Fault != nil && d.Role == link.Student && !reading.Faulty[d] && (len(s.work.Decls[d.Names[0]]) > 1 || m.isGiven(d.Names[0])) {
				if victims[d] = true; node.Fault.Decl == d {
					causes[d] = true
				}
			}
		}
		if len(victims) == 0 || round == maxRelinks {
			return linker
		}
		if len(causes) == 0 {
			causes = victims
		}
		maps.Copy(reading.Faulty, causes)
	}
}

func (m *Marker) markWritten(k *marking, c *masterCell) marks.Cell {
	answer, found := m.writtenAnswer(k.work, c)
	cell := marks.Cell{ID: c.ID, MaxScore: c.Points, Manual: true, Answer: answer}
	// An answer that is missing may be somewhere else in the file, and a task may be done anywhere.
	cell.Unmarked = answer != "" || (!found || c.Task) && len(k.work.attempted) > 0
	if !found && cell.Unmarked && k.work.isNotebook {
		k.Notes = append(k.Notes, fmt.Sprintf("the cell for %s is gone; look for the answer in the file", c.ID))
	}
	return cell
}

func (m *Marker) markTests(ctx context.Context, k *marking, c *masterCell, runStubs bool) marks.Cell {
	cell := marks.Cell{ID: c.ID, MaxScore: c.Points}
	// Not even a test that needs no answer gives marks to an empty or unreadable file.
	handedIn := runStubs || len(k.work.attempted) > 0 || len(m.asked) == 0 && len(k.work.work.Decls) > 0
	shares, earned, blocked := 0, 0, !handedIn
	for _, t := range c.tests {
		outcome := marks.Test{Source: t.source, Hidden: m.prepared[t].hidden, Condition: m.prepared[t].IsCondition()}
		m.runTest(ctx, k, t, &outcome)
		passed := outcome.Status == marks.Passed
		if blocked = blocked || !passed && (outcome.Condition || m.options.AllOrNothing); !outcome.Condition {
			if shares++; passed {
				earned++
			}
		}
		cell.Tests = append(cell.Tests, outcome)
	}
	switch {
	case blocked:
	case earned == shares:
		cell.Score = c.Points
	default:
		cell.Score = c.Points * float64(earned) / float64(shares)
	}
	return cell
}

func (m *Marker) runTest(ctx context.Context, k *marking, t *test, outcome *marks.Test) {
	p := m.prepared[t]
	scope, _, problem := k.linker.Scope(t.place, p.needs, t.optional)
	if problem != nil {
		outcome.Status, outcome.Message = describeFault(problem, k.work)
		return
	}
	if p.broken != nil { // only in Validate, where the student's answers stand in for the solution
		outcome.Status, outcome.Message = marks.Invalid, brief(p.broken)
		return
	}
	verdict := p.Run(ctx, celltest.Env{Scope: scope, Limits: p.limits, Run: m.runner.run, IsGiven: k.linker.IsGiven}, p.trials)
	outcome.Input = verdict.Input
	switch err, code := verdict.Err, diag.CodeOf(verdict.Err); {
	case err == nil:
		outcome.Status = marks.Passed
		return
	case code == fault.CodeAssertFailed:
		outcome.Status = marks.Wrong
		if outcome.Expected, outcome.Actual, _ = fault.Sides(err); p.reversed {
			outcome.Expected, outcome.Actual = outcome.Actual, outcome.Expected
		}
		return
	case code == celltest.CodeCondition:
		outcome.Status = marks.Wrong
	case code == fault.CodeUnwritten:
		outcome.Status = marks.Missing
	case celltest.IsCrash(err):
		outcome.Status = marks.Crashed
	case diag.ExitStatus(err) == diag.ExitLimit || celltest.IsLimit(err):
		outcome.Status = marks.Limit
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		outcome.Status, outcome.Message = marks.Timeout, "the clock ran out before the step limit did"
		k.Notes = append(k.Notes, "the clock stopped a test; grade again on a less busy machine")
		return
	case code == "":
		outcome.Status, k.err = marks.Invalid, fmt.Errorf("a test could not be run: %w", err)
		return
	default:
		outcome.Status = marks.Invalid
	}
	outcome.Message = brief(withoutPlace(verdict.Err, t.Span))
}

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
	if len(text) > maxErrorSize {
		text = strings.ToValidUTF8(text[:maxErrorSize], "") + "…"
	}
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
	if near := diag.Nearest(name, maps.Keys(s.work.Decls)); near != "" && near != name && !slices.Contains(s.attempted, near) {
		message += fmt.Sprintf("; is `%s` meant to be it?", near)
	}
	return marks.Missing, message
}

// explain lists the errors in the student's code that tests met, and what else the student should know.
func (m *Marker) explain(k *marking) {
	var faulty, redefined []string
	missing := false
	for _, node := range k.linker.Nodes() {
		d := node.Decl
		if d.Role == link.Student && node.Fault != nil && node.Fault.Decl == d && node.Fault.Err != nil {
			faulty, k.Errors = append(faulty, d.Name()), append(k.Errors, brief(node.Fault.Err))
		}
		if d.Role == link.Student && m.isGiven(d.Names[0]) && !slices.Contains(m.asked, d.Names[0]) {
			redefined = append(redefined, d.Name())
		}
	}
	for _, name := range m.asked {
		missing = missing || !slices.Contains(k.work.attempted, name)
	}
	if missing { // an answer may be in what did not parse
		k.Errors = append(k.Errors, m.unreadItems(k.work)...)
	}
	k.Errors = k.Errors[:min(len(k.Errors), maxErrors)]
	if faulty != nil {
		k.Notes = append(k.Notes, "errors in "+listed(faulty))
	}
	if redefined != nil {
		k.Notes = append(k.Notes, "given but defined again, so tests used the original: "+listed(redefined))
	}
	if len(k.work.cells) > 0 && len(k.work.attempted) == 0 && len(m.asked) > 0 {
		k.Notes = append(k.Notes, "no answer was found")
	} else if len(k.work.cells) == 0 && len(k.Notes) == 0 {
		k.Notes = append(k.Notes, "the notebook has no cells")
	}
}

// unreadItems is the syntax errors that belong to no declaration, and the equations that lack their let.
func (m *Marker) unreadItems(s *submission) (errs []string) {
	for _, cell := range s.cells {
		if cell.anchor >= 0 && (m.cells[cell.anchor].holdsTests() || m.cells[cell.anchor].original.Type != "code") {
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
func (m *Marker) answers(k *marking) []report.Answer {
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
