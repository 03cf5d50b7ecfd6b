package budget_test

import (
	"context"
	"fmt"
	"testing"

	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
)

func ExampleMeter() {
	meter := budget.NewMeter(context.Background(), budget.Limits{Steps: 10_000})
	allowed := 0
	for meter.Step() == nil {
		allowed++
	}
	fmt.Println(allowed, diag.CodeOf(meter.Step()))
	// Output: 10000 step-limit
}

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{
		"4096": 4096, "64KiB": 64 << 10, "256MiB": 256 << 20, "256m": 256 << 20, "1.5 GiB": 3 << 29, "2GB": 2e9, "10B": 10,
		"": 0, "0": 0, "-1": 0, "lots": 0, "NaN": 0, "Inf": 0, "1MMB": 0, "0.5": 0, "1,5GB": 0, "1,024 KiB": 1 << 20,
	} {
		if got, err := budget.ParseSize(text); got != want || (err == nil) != (want != 0) {
			t.Errorf("size %q: got %d, %v", text, got, err)
		}
	}
	for text, want := range map[string]int64{"1e6": 1e6, "1,000": 1000, "1_000": 1000, "1e30": 1 << 60, "0": 0, "1.5": 0, "1K": 0} {
		if got, err := budget.ParseSteps(text); got != want || (err == nil) != (want != 0) {
			t.Errorf("steps %q: got %d, %v", text, got, err)
		}
	}
}
