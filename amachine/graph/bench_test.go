package graph

import (
	"strings"
	"testing"

	"pcflab/amachine"
	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
)

func BenchmarkPrograms(b *testing.B) {
	for _, name := range []string{"nfib", "tak", "queens", "sieve", "treesort", "church", "collatz"} {
		p := enginetest.Core(b, enginetest.Read(b, "bench/"+name+".pcf"), false)
		want := strings.TrimSpace(enginetest.Read(b, "bench/"+name+".out"))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				got, err := amachine.Run(Load, p, budget.NewMeter(b.Context(), budget.Limits{Steps: DefaultSteps}))
				if err != nil || got.Value != want {
					b.Fatal(got.Value, err)
				}
				b.ReportMetric(float64(got.Stats.Steps)/1e6, "Mreductions")
				b.ReportMetric(float64(got.Stats.Allocated)/1e6, "Mcells")
			}
		})
	}
}
