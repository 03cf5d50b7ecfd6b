package engines

import (
	"errors"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/translate"
	"pcflab/x86gen"
)

func nativeUnfit(untyped bool) error {
	switch {
	case !x86gen.CanRun:
		return errors.New("the engine \"native\" needs Linux or Windows on x86-64; here, use \"graph\"")
	case untyped:
		return errors.New("the engine \"native\" runs only typed programs; use \"graph\"")
	}
	return nil
}

// neverStarted reports whether native code could not be made, or the system would not run it.
func neverStarted(err error) bool {
	return diag.CodeOf(err) == "too-many-live-values" || errors.Is(err, errors.ErrUnsupported)
}

func runNative(p *pcf.Program, meter *budget.Meter) (amachine.Result, error) {
	// Steps earn marks here, so the optimiser must not mend a student's exponential recursion.
	options := x86gen.Options{Limits: meter.Limits(), Stats: true, KeepRepeats: true}
	executable, err := x86gen.Compile(meter.Context(), translate.Lower(p), options)
	if err != nil {
		return amachine.Result{}, err
	}
	result, err := executable.Run(meter.Context())
	return amachine.Result{Value: result.Value, Stats: amachine.Stats{Steps: result.Steps, Allocated: result.Allocated}}, err
}
