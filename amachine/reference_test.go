package amachine_test

import (
	"testing"

	"pcflab/amachine"
	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
	"pcflab/pcf/budget"
	"pcflab/pcf/reference"
	"pcflab/translate/core"
)

// A finished normalizer holds a result that was found some other way.
type finished struct {
	amachine.Stepper
	normal core.Expr
}

func (finished) Step() (*amachine.Rule, error) { return nil, nil }
func (finished) Stats() amachine.Stats         { return amachine.Stats{} }
func (f finished) Result() (core.Expr, error)  { return f.normal, nil }

func TestTheReferenceNormalizesTheCorpus(t *testing.T) {
	machinetest.Corpus(t, func(term core.Expr, meter *budget.Meter) (amachine.Normalizer, error) {
		text, _, err := reference.Normalize(enginetest.Program(t, core.Print(term), true), meter)
		if err != nil {
			return nil, err
		}
		return finished{normal: enginetest.Core(t, text, true).Main.Body}, nil
	})
}
