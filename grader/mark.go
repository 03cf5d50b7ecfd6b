package grader

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/points"
	"pcflab/grader/marks"
	"pcflab/internal/celltest"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
)

// maxRelinks is how many faulty versions of one answer may lie below a sound one.
const maxRelinks = 8

// Mark grades one file, which may hold anything. It fails only if ctx ends, or if a test needs a solution that the master lacks.
func (m *Master) Mark(ctx context.Context, name string, data []byte) (*marks.Student, error) {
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
	err    error // the context's, in which case the marks must not be used
}

// mark reads a notebook as running it from the top would. Where the student may
// have meant something else, that reading is tried too, and the better one counts.
func (m *Master) mark(ctx context.Context, s *submission) *marking {
	best := m.markReading(ctx, s, link.Reading{})
	try := func(s *submission, reading link.Reading, note string) {
		if best.err != nil || best.Score+best.Unmarked >= best.MaxScore {
			return
		}
		if other := m.markReading(ctx, s, reading); other.Score > best.Score || other.err != nil {
			best = other
			best.Notes = append(best.Notes, note)
		}
	}
	if other := m.withGivenTypes(s); other != nil {
		try(other, link.Reading{}, "a given type is declared again differently, and the answers were graded with the original")
	}
	if best.linker.Ambiguous { // the student may have gone back, and run the tests again
		try(best.work, link.Reading{LastCounts: true}, "names are defined again below their use, and the last definitions were graded")
	}
	return best
}

func (m *Master) markReading(ctx context.Context, s *submission, reading link.Reading) *marking {
	k := &marking{Student: &marks.Student{Notes: slices.Clone(s.notes)}, work: s, linker: m.link(ctx, s, reading)}
	for _, c := range m.cells {
		switch {
		case c.manual():
			k.Cells = append(k.Cells, m.markWritten(k, c))
		case c.graded():
			k.Cells = append(k.Cells, m.markTests(ctx, k, c, reading.RunStubs))
		}
	}
	points.Total(k.Student)
	m.explain(k)
	k.err = ctx.Err()
	return k
}

// link passes over each faulty declaration for which there is another, as a cell that fails changes nothing.
func (m *Master) link(ctx context.Context, s *submission, reading link.Reading) *link.Linker {
	reading.Faulty = map[*link.Decl]bool{}
	for round := 0; ; round++ {
		linker := m.solution.For(ctx, &s.work, reading)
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

func (m *Master) markWritten(k *marking, c *masterCell) marks.Cell {
	answer, found := m.writtenAnswer(k.work, c)
	cell := marks.Cell{ID: c.ID, MaxScore: c.Points, Manual: true, Answer: answer}
	// An answer that is missing may be somewhere else in the file, and a task may be done anywhere.
	cell.Unmarked = answer != "" || (!found || c.Task) && len(k.work.attempted) > 0
	if !found && cell.Unmarked && k.work.isNotebook {
		k.Notes = append(k.Notes, fmt.Sprintf("the cell for %s is gone; look for the answer in the file", c.ID))
	}
	return cell
}

func (m *Master) markTests(ctx context.Context, k *marking, c *masterCell, runStubs bool) marks.Cell {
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

func (m *Master) runTest(ctx context.Context, k *marking, t *test, outcome *marks.Test) {
	p := m.prepared[t]
	scope, uses, problem := k.linker.Scope(t.place, p.needs, t.optional)
	if i := slices.IndexFunc(uses, func(n *link.Node) bool { return n.Decl.Stub }); i >= 0 && p.IsCondition() {
		problem = &link.Fault{Decl: uses[i].Decl, Missing: uses[i].Decl.Name()}
	}
	if problem != nil && errors.Is(problem.Err, context.DeadlineExceeded) {
		k.record(p, celltest.Verdict{Err: problem.Err}, outcome)
		return
	}
	if problem != nil {
		outcome.Status, outcome.Message = describeFault(problem, k.work)
		return
	}
	if p.broken != nil { // only in Validate, where the student's answers stand in for the solution
		outcome.Status, outcome.Message = marks.Invalid, brief(p.broken)
		return
	}
	env := celltest.Env{Scope: scope, Limits: p.limits, Run: m.runner.run, IsGiven: k.linker.IsGiven}
	verdict := p.Run(ctx, env, p.trials)
	if isEngineFault(verdict.Err) && m.runner.engine.Name == nativeEngine {
		if portable, err := newRunner(Options{Engine: portableEngine}); err == nil {
			k.note("a test was run on the %s engine, since its x86 code failed (%v)", portableEngine, verdict.Err)
			env.Run, env.Limits.Steps = portable.run, p.limits.Steps*(portableSteps/nativeSteps)
			verdict = p.Run(ctx, env, p.trials)
		}
	}
	k.record(p, verdict, outcome)
}

func (k *marking) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(k.Notes, note) {
		k.Notes = append(k.Notes, note)
	}
}

func (k *marking) record(p *preparedTest, verdict celltest.Verdict, outcome *marks.Test) {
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
	case errors.Is(err, context.DeadlineExceeded):
		outcome.Status, outcome.Message = marks.Timeout, "the clock ran out before any other limit did"
		k.note("the clock stopped a test; grade again on a less busy machine")
		return
	case isEngineFault(err):
		outcome.Status = marks.Crashed
		k.note("a test could not be run (%v); mark it by hand", err)
	default:
		outcome.Status = marks.Invalid
	}
	outcome.Message = brief(withoutPlace(verdict.Err, p.Span))
}
