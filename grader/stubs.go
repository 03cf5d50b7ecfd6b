package grader

import (
	"cmp"
	"slices"
	"strings"

	"pcflab/grader/internal/link"
	"pcflab/grader/internal/strip"
	"pcflab/internal/notebook"
	"pcflab/kernel"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

const writtenStub = "YOUR ANSWER HERE"

// makeStubs works out each cell as students get it, and what identifies it in their files.
func (a *assignment) makeStubs() {
	a.stubs, a.examples, a.anchors = map[string]bool{}, map[string]bool{}, map[string]int{}
	for _, c := range a.cells {
		c.released = a.stripCell(c)
		a.addAnchors(c)
		switch {
		case c.original.Type != notebook.Code:
			for _, item := range parseProse("", c.released) {
				a.examples[link.Spelling(item)] = true
			}
		case c.holdsAnswer():
			for _, item := range parseCode("", c.released) {
				if def, ok := item.(*syntax.Def); ok && hasHole(def) {
					a.stubs[link.Spelling(def)] = true
				}
			}
		}
	}
}

func hasHole(def *syntax.Def) bool {
	for term := range syntax.Subterms(def.Body) {
		if _, ok := term.(*syntax.Hole); ok {
			return true
		}
	}
	return false
}

// addAnchors notes what identifies a cell. What two cells share identifies neither.
func (a *assignment) addAnchors(c *masterCell) {
	gradeID, text := c.ID, c.released
	if c.Plain() {
		gradeID = ""
	}
	if c.holdsAnswer() {
		text = ""
	}
	for _, key := range anchorKeys(gradeID, c.original.ID, text) {
		if _, repeated := a.anchors[key]; repeated || key == "" {
			a.anchors[key] = -1
		} else {
			a.anchors[key] = c.index
		}
	}
}

// withoutHiddenTests says so if that leaves nothing, as an empty cell looks like a mistake.
func withoutHiddenTests(text string, regions []strip.Region) string {
	return cmp.Or(strip.Replace(text, regions, func(strip.Region) string { return "" }), "-- The tests of this cell are hidden.")
}

func (a *assignment) stripCell(c *masterCell) string {
	text := strings.ReplaceAll(c.original.Source, "\r\n", "\n")
	switch isCode := c.original.Type == notebook.Code; {
	case isCode && c.holdsAnswer():
		code := source.NewFile("", withoutCommands(c.file.Text)).Span()
		return strip.Stub(text, code, c.items, c.regions, func(item syntax.Item) strip.Keep { return a.keep(c, item) })
	case c.Solution && len(c.regionsOf(strip.Solution)) == 0:
		return writtenStub
	case len(c.regions) == 0:
		return text
	case c.holdsTests():
		return withoutHiddenTests(text, c.regions)
	}
	return strip.Replace(text, c.regions, func(r strip.Region) string {
		if r.Kind == strip.Solution {
			return writtenStub
		}
		return ""
	})
}

// keep decides what a stub shows: the declarations that something outside the solution uses.
func (a *assignment) keep(c *masterCell, item syntax.Item) strip.Keep {
	i := slices.IndexFunc(c.decls, func(d *link.Decl) bool { return d.Item == item })
	if i < 0 || c.decls[i].Role != link.Answer {
		return strip.KeepNothing
	}
	d := c.decls[i]
	if def, ok := item.(*syntax.Def); ok {
		var needs link.Needs
		needs.Type(def.Type)
		for _, name := range needs.Names {
			if used := a.decls.Find(name, d.Place, d); used != nil && used.Role == link.Answer && a.wanted(c, d) {
				return strip.KeepName
			}
		}
	}
	if a.wanted(c, d) {
		return strip.KeepHead
	}
	return strip.KeepNothing
}

func (a *assignment) wanted(c *masterCell, d *link.Decl) bool {
	if c.manual() && d == c.decls[len(c.decls)-1] {
		return true
	}
	if later := slices.Index(c.decls, d) + 1; slices.ContainsFunc(c.decls[later:], func(e *link.Decl) bool { return e.Names[0] == d.Names[0] }) {
		return false
	}
	wanted := slices.ContainsFunc(d.Names, func(name string) bool { return slices.Contains(a.asked, name) })
	a.eachDecl(func(user *link.Decl) {
		for _, name := range d.Names {
			wanted = wanted || slices.Contains(user.Needs, name) && a.cells[user.Place.Cell].shows(user, name)
		}
	})
	return wanted
}

// shows reports whether a declaration's use of a name is in the students' copy.
func (c *masterCell) shows(user *link.Decl, name string) bool {
	if user.Role != link.Answer {
		return true
	}
	return len(c.regions) > 0 && slices.ContainsFunc(syntax.Scan(user.Item.Where()), func(t syntax.Token) bool {
		return t.Text == strings.TrimPrefix(name, link.TypePrefix) && !c.in(strip.Solution, t.Span)
	})
}

// withoutCommands is a cell with a `;` and spaces in place of each command, so that
// it parses as PCF⁺ and every byte of its code stays on its line and at its offset.
func withoutCommands(code string) string {
	blanked := []byte(code)
	for _, part := range kernel.Split(source.NewFile("", code)) {
		if part.Command == "" {
			continue
		}
		for i := part.Span.Start; i < part.Span.End; i++ {
			if blanked[i] != '\n' && blanked[i] != '\r' {
				blanked[i] = ' '
			}
		}
		blanked[part.Span.Start] = ';'
	}
	return string(blanked)
}
