package graph

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/translate/core"
	"pcflab/translate/ski"
)

func lower(t testing.TB, text string, untyped bool) *core.Program {
	t.Helper()
	programs, err := pcf.Load(source.NewFile("test.pcf", text), untyped).Programs()
	if err != nil {
		t.Fatal(err)
	}
	return translate.Lower(programs[0])
}

func BenchmarkPrograms(b *testing.B) {
	paths, _ := filepath.Glob("../../testdata/bench/*.pcf")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		want, _ := os.ReadFile(strings.TrimSuffix(path, "pcf") + "out")
		p := lower(b, string(text), false)
		for _, scheme := range []ski.Scheme{ski.Turner, ski.Kiselyov} {
			b.Run(filepath.Base(path)+"/"+scheme.String(), func(b *testing.B) {
				for b.Loop() {
					got, err := amachine.Run(Loader(scheme), p, budget.NewMeter(b.Context(), budget.Limits{Steps: DefaultSteps}))
					if err != nil || got.Value != strings.TrimSpace(string(want)) {
						b.Fatal(got.Value, err)
					}
					b.ReportMetric(float64(got.Stats.Steps)/1e6, "Mreductions")
					b.ReportMetric(float64(got.Stats.Allocated)/1e6, "Mcells")
				}
			})
		}
	}
}
