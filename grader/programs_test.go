package grader

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/kernel"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// A right program stays right however it is spread over cells, and whichever
// of its declarations the master gives.
func TestCourseProgramsInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, program := range enginetest.Cases(t) {
		if program.Error != "" || len(program.Value) > 1000 {
			continue
		}
		var master, work []string
		names := map[string]bool{}
		repeats := false
		items := syntax.Parse(source.NewFile("", program.Source).Span())
		for _, item := range items {
			if def, ok := item.(*syntax.Def); ok {
				repeats, names[def.Name.Text] = repeats || names[def.Name.Text], true
			}
			cell := item.Where().Text() + ";\n"
			if work = append(work, "# plain\n"+cell); strings.HasPrefix(cell, "main") || random.IntN(2) == 0 {
				cell = "-- BEGIN SOLUTION\n" + cell + "-- END SOLUTION\n"
			}
			master = append(master, cell)
		}
		if !repeats {
			random.Shuffle(len(work), func(i, j int) { work[i], work[j] = work[j], work[i] })
		}
		m := marker(t, "# answer a\n"+strings.Join(master, "")+"# test t 1\nassert main => "+program.Value+";", Options{})
		if student := markOf(t, m, file(t, strings.Join(work, ""))); student.Score != 1 || m.solutionFaults != nil {
			t.Errorf("%s\n%+v\n%v", strings.Join(work, ""), *student, m.solutionFaults)
		}
	}
}

// Wherever the markers stand, the stub type-checks.
func TestStubsOfRandomPrograms(t *testing.T) {
	for seed := range uint64(300) {
		text := randprog.Program(seed, randprog.Options{})
		tokens := syntax.Scan(source.NewFile("", text).Span())
		first := 0 // after the data types, which a stub may drop
		for _, item := range syntax.Parse(tokens[0].Span.File.Span()) {
			if _, isData := item.(*syntax.Data); isData {
				first = 1 + slices.IndexFunc(tokens, func(token syntax.Token) bool { return token.Span.Start >= item.Where().End })
			}
		}
		random := rand.New(rand.NewPCG(seed, 3))
		first += random.IntN(len(tokens) - first)
		start, end := tokens[first].Span.Start, tokens[min(first+random.IntN(30), len(tokens)-1)].Span.End
		n := build("# answer a\n# test t 1\nassert main => main;")
		n.Cells[0].Source = text[:start] + "\n-- BEGIN SOLUTION\n" + text[start:end] + "\n-- END SOLUTION\n" + text[end:]
		a, err := readAssignment(n, "hw.ipynb", nil)
		if err == nil {
			_, err = kernel.NewSession(kernel.Options{}).Execute(t.Context(), kernel.Cell{Code: a.cells[0].released, DeclareOnly: true})
		}
		if err != nil {
			t.Fatalf("seed %d\n%s\n%v", seed, n.Cells[0].Source, err)
		}
	}
}
