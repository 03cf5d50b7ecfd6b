package grader

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/strip"
	"pcflab/internal/celltest"
	"pcflab/internal/notebook"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const (
	// telltaleTokens is how long a solution's body must be to count as leaked without its name.
	telltaleTokens = 9
	// showsSolution is the tag of a cell that is meant to show a solution.
	showsSolution = "shows-solution"
)

// findLeaks looks for markers that hide nothing, and for solutions in the text that students get.
func (a *assignment) findLeaks() error {
	var leaks []error
	secrets := a.secrets()
	for _, c := range a.cells {
		leaks = append(leaks, a.checkMarkers(c))
		if strings.Contains(fmt.Sprint(c.original.Metadata["tags"]), showsSolution) {
			continue
		}
		shown := spelling(c.released)
		for _, s := range secrets {
			if strings.Contains(shown, s.text) {
				leaks = append(leaks, refusal(s.at, "this solution would leak: %s shows it too", a.cellName(c)).
					Hintf("remove it there; if that is meant, give that cell the tag %s", showsSolution))
			}
		}
	}
	for name, data := range a.loaded {
		shown := spelling(source.Decode(name, data).Text)
		for _, s := range secrets {
			if strings.Contains(shown, s.text) {
				leaks = append(leaks, refusal(s.at, "this solution would leak: %s shows it too", name))
			}
		}
	}
	return errors.Join(leaks...)
}

func (a *assignment) cellName(c *masterCell) string {
	if c.file.LinesBefore > 0 {
		return fmt.Sprintf("the cell at line %d", c.file.LinesBefore+1)
	}
	return fmt.Sprintf("cell %d", c.index+1)
}

func (a *assignment) checkMarkers(c *masterCell) error {
	for _, r := range c.regions {
		if r.Kind == strip.Solution && !c.Solution || r.Kind == strip.HiddenTests && !c.holdsTests() || r.Kind == strip.MarkScheme && !c.manual() {
			kind := map[strip.Kind]string{strip.Solution: "an answer", strip.HiddenTests: "a test cell", strip.MarkScheme: "marked by hand"}[r.Kind]
			return refusal(r.Span, "this region could leak: its cell is not %s", kind).Hintf("set the cell's kind in its nbgrader metadata")
		}
	}
	if line, found := strip.Misspelt(c.fileWith(a.path, c.original.Source)); found {
		return refusal(line, "this looks like a marker but is none, so what it should hide would leak").
			Hintf("the markers are BEGIN and END with SOLUTION, HIDDEN TESTS or MARK SCHEME, in capitals")
	}
	for _, item := range c.items {
		if broken, ok := item.(*syntax.Broken); ok && c.holdsAnswer() {
			return broken.Err // there is no telling where the solution ends
		}
	}
	for line := range strings.Lines(c.file.Text) {
		code, _, isComment := strings.Cut(line, "--")
		if _, _, found := strip.Marker(line); found && isComment && strings.Trim(code, " \t{") != "" && c.original.Type == notebook.Code {
			return c.errorf("a marker shares its line with code, which would go with it: %s", strings.TrimSpace(line))
		}
	}
	return nil
}

type secret struct {
	at   source.Span
	text string
}

// secrets is the spellings that give an answer away: its body, or if that is
// short enough to turn up by chance, the whole declaration.
func (a *assignment) secrets() (secrets []secret) {
	a.eachDecl(func(d *link.Decl) {
		def, ok := d.Item.(*syntax.Def)
		if !ok || d.Role != link.Answer || !a.wanted(a.cells[d.Place.Cell], d) || a.isStub(def, link.Spelling(def)) {
			return
		}
		body := def.Body
		for children := syntax.Children(body); len(children) == 1 && syntax.Bound(body, 0) != nil; children = syntax.Children(body) {
			body = children[0] // below λ and rec
		}
		text := spelling(body.Where().Text())
		if strings.Count(text, " ")-1 < telltaleTokens {
			text = spelling(def.Span.Text()) + "; "
		}
		secrets = append(secrets, secret{def.Name.Span, text})
	})
	return secrets
}

// spelling is a text's tokens, those in comments and in Markdown's quotes too, each between spaces.
func spelling(text string) string {
	text = strings.NewReplacer("--", " ", "{-", " ", "-}", " ; ", "#", " ", "//", " ", "`", " ; ", `"`, " ", "$", " ; ").Replace(text)
	var out strings.Builder
	for _, token := range syntax.Scan(source.NewFile("", text).Span()) {
		out.WriteString(" " + token.Text)
	}
	return out.String() + " "
}

// checkAnswers refuses a solution with an error that no test happens to meet.
func (m *Master) checkAnswers() (err error) {
	solution := link.Solution(m.decls)
	m.eachDecl(func(d *link.Decl) {
		if d.Role != link.Answer && m.cells[d.Place.Cell].Plain() || err != nil {
			return
		}
		if fault := solution.Node(d).Fault; fault != nil {
			err = fault.Err
		}
	})
	return err
}

// checkVisible refuses code that students get and could not run, since it uses what is hidden.
func (m *Master) checkVisible() error {
	var faults []error
	check := func(user source.Span, needs []string, at link.Place, asking *link.Decl) {
		for _, name := range needs {
			if used := m.decls.Find(name, at, asking); used != nil && used.Role == link.Hidden {
				faults = append(faults, refusal(user, "students get this, but not `%s`, which is among the hidden tests", used.Name()).
					Hintf("hide this too; to compare with your solution in a visible test, write %%random with no `=> MODEL`"))
				return
			}
		}
	}
	for _, c := range m.cells {
		for _, t := range c.tests {
			if !t.hidden {
				check(t.Span, t.needs, t.place, nil)
			}
		}
		for _, d := range c.decls {
			if d.Role == link.Given || d.Role == link.Scaffold {
				check(d.Item.Where(), d.Needs, d.Place, d)
			}
		}
	}
	return errors.Join(faults...)
}

// checkBudgets runs the solution's step budgets on the portable engine too,
// since a student's laptop may have no other, and its steps are smaller.
func (m *Master) checkBudgets(ctx context.Context) error {
	if m.runner.engine.Name != nativeEngine {
		return nil
	}
	var faults []error
	for _, c := range m.cells {
		for _, t := range c.tests {
			if t.Kind != celltest.Within {
				continue
			}
			portable, err := newRunner(Options{Engine: portableEngine})
			if err != nil {
				return err
			}
			scope, _, _ := m.solution.Scope(t.place, t.needs, nil)
			if verdict := t.Run(ctx, celltest.Env{Scope: scope, Run: portable.run}, nil); verdict.Err != nil {
				faults = append(faults, fmt.Errorf("the solution fails a test of %s on the %s engine, which is used where x86 cannot run:\n%w", c.ID, portableEngine, verdict.Err))
			}
		}
	}
	return errors.Join(faults...)
}

// checkStubs marks the students' copy as it is handed out.
func (m *Master) checkStubs(ctx context.Context, copied *notebook.Notebook) error {
	handedOut := m.assemble(m.readCells(copied.Cells))
	marked := m.markReading(ctx, handedOut, link.Reading{RunStubs: true})
	faults := []error{marked.err}
	graded := slices.DeleteFunc(slices.Clone(m.cells), func(c *masterCell) bool { return !c.graded() })
	for i, cell := range marked.Cells {
		if !cell.Manual && cell.MaxScore > 0 && cell.Score == cell.MaxScore {
			faults = append(faults, graded[i].errorf("the stubs earn full marks in %s", cell.ID).
				Hintf("add a test that needs the answer, and see that the solution is in an answer cell"))
		}
	}
	return errors.Join(faults...)
}
