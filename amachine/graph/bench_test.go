package graph

import (
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
	"pcflab/translate/ski"
)

func BenchmarkPrograms(b *testing.B) {
	for _, name := range []string{"nfib", "tak", "queens", "sieve", "treesort", "church", "collatz"} {
		p := enginetest.Core(b, enginetest.Read(b, "bench/"+name+".pcf"), false)
		want := strings.TrimSpace(enginetest.Read(b, "bench/"+name+".out"))
		for _, scheme := range []ski.Scheme{ski.Turner, ski.Kiselyov} {
			b.Run(name+"/"+scheme.String(), func(b *testing.B) {
				for b.Loop() {
					got, err := amachine.Run(Loader(scheme), p, budget.NewMeter(b.Context(), budget.Limits{Steps: DefaultSteps}))
					if err != nil || got.Value != want {
						b.Fatal(got.Value, err)
					}
					b.ReportMetric(float64(got.Stats.Steps)/1e6, "Mreductions")
					b.ReportMetric(float64(got.Stats.Allocated)/1e6, "Mcells")
				}
			})
		}
	}
}
