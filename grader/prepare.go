package grader

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/internal/celltest"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/syntax"
)

// A preparedTest is a test with what was learnt from running the solution on it.
type preparedTest struct {
	*celltest.Test
	needs    []string
	limits   budget.Limits
	trials   *celltest.Trials
	hidden   bool  // it is hidden, or uses something that is
	reversed bool  // the expected value is on the left, as in `assert 6 = fact 3`
	broken   error // why it cannot be run at all
}

// prepare runs the solution on every test, to learn the answers to random inputs
// and the limits that each test needs.
func prepare(ctx context.Context, a *assignment, options Options) (*Master, error) {
	runner, err := newRunner(options)
	if err != nil {
		return nil, err
	}
	m := &Master{assignment: a, options: options, runner: runner, solution: link.Solution(a.decls), prepared: map[*test]*preparedTest{}}
	for _, c := range a.cells {
		usesAnswers := false
		for _, t := range c.tests {
			answers, err := m.prepareTest(ctx, t)
			if usesAnswers = usesAnswers || answers; ctx.Err() != nil {
				return nil, ctx.Err()
			}
			m.checkWords(t)
			if err != nil {
				m.solutionFaults = append(m.solutionFaults, fmt.Errorf("the solution fails a test of %s:\n%w", c.ID, err))
			}
		}
		if c.holdsTests() && c.Points > 0 && !usesAnswers {
			m.warnings = append(m.warnings, fmt.Sprintf("no test in %s uses an answer, so it tells no student from another", c.ID))
		}
	}
	return m, nil
}

// checkWords warns of a slip such as `%avoids f recursion`, which everybody would pass.
func (m *Master) checkWords(t *test) {
	for _, name := range t.optional {
		if t.Kind == celltest.Avoids && len(m.decls[name]) == 0 {
			m.warnings = append(m.warnings, fmt.Sprintf(
				"`%s` forbids only a definition called %s, and the master has none; the constructs are rec, if, case, let, λ and the operators", t.source, name))
		}
	}
}

// prepareTest reports whether the test uses an answer, and why the solution fails it.
func (m *Master) prepareTest(ctx context.Context, t *test) (usesAnswers bool, err error) {
	p := &preparedTest{Test: t.Test, needs: t.needs, limits: m.runner.least, hidden: t.hidden}
	m.prepared[t] = p
	scope, uses, problem := m.solution.Scope(t.place, t.needs, t.optional)
	if problem != nil {
		if err = problem.Err; err == nil {
			err = diag.Errorf("unbound-name", t.Span, "`%s` is not defined", strings.TrimPrefix(problem.Missing, link.TypePrefix))
		}
		if t.Kind == celltest.Random {
			p.broken = err
		}
		return true, err
	}
	usesAnswers = slices.ContainsFunc(uses, func(n *link.Node) bool { return n.Answers })
	p.hidden = p.hidden || reachesHidden(uses, map[*link.Node]bool{})
	p.Test = t.settleTerm(scope)
	if t.Kind == celltest.Assert || t.Kind == celltest.Within {
		left, right := (&syntax.Assert{Actual: t.Term, Expected: t.Other}).Sides()
		p.reversed = !m.usesAnswers(left, t.place) && m.usesAnswers(right, t.place)
	}
	env := celltest.Env{Scope: scope, Run: m.runner.run, IsGiven: m.solution.IsGiven, Limits: override(budget.Limits{
		Steps: m.runner.least.Steps * stepsHeadroom, Memory: testMemory / spaceHeadroom, Output: testOutput / spaceHeadroom,
	}, m.options.Limits)}
	if p.Kind == celltest.Random {
		if p.broken = m.prepareTrials(ctx, t, env); p.broken != nil {
			return usesAnswers, p.broken
		}
		env.Scope, _, _ = m.solution.Scope(t.place, p.needs, nil)
	}
	verdict := p.Run(ctx, env, p.trials)
	if code := diag.CodeOf(verdict.Err); code == fault.CodeMemoryLimit || code == fault.CodeOutputLimit {
		env.Limits.Memory, env.Limits.Output = budget.DefaultMemory, budget.DefaultOutput
		env.Limits = override(env.Limits, m.options.Limits)
		if verdict = p.Run(ctx, env, p.trials); verdict.Err == nil {
			p.limits.Memory, p.limits.Output = env.Limits.Memory, env.Limits.Output
		}
	}
	if verdict.Err == nil && m.options.Limits.Steps == 0 {
		p.limits.Steps = max(p.limits.Steps, verdict.Steps*stepsHeadroom)
	}
	return usesAnswers, verdict.Report(t.Span)
}

func (m *Master) prepareTrials(ctx context.Context, t *test, env celltest.Env) (err error) {
	p := m.prepared[t]
	constructors, err := p.Constructors(env.Scope)
	if err != nil {
		return err
	}
	p.needs = slices.Concat(t.needs, constructors)
	var problem *link.Fault
	if env.Scope, _, problem = m.solution.Scope(t.place, p.needs, nil); problem != nil {
		return diag.Errorf("bad-test", t.Span, "the constructors of this test's inputs are not all in scope")
	}
	if p.trials, err = p.Prepare(ctx, env); err != nil {
		return err
	}
	p.trials.OwnModel = m.usesAnswers(t.Other, t.place)
	return nil
}

func (m *Master) usesAnswers(term syntax.Term, at link.Place) bool {
	var needs link.Needs
	needs.Term(term)
	_, uses, _ := m.solution.Scope(at, needs.Names, nil)
	return slices.ContainsFunc(uses, func(n *link.Node) bool { return n.Answers })
}

func reachesHidden(nodes []*link.Node, seen map[*link.Node]bool) bool {
	return slices.ContainsFunc(nodes, func(n *link.Node) bool {
		first := !seen[n]
		seen[n] = true
		return n.Decl.Role == link.Hidden || first && reachesHidden(n.Uses, seen)
	})
}
