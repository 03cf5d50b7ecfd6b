package amachine

import (
	"pcflab/amachine/internal/driver"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// A Result is the outcome of a run.
type Result struct {
	Value string // main as printed, with no newline; after an error, as far as it got
	Stats Stats
}

// Run runs a program's checks and prints its main.
func Run(load Loader, program *core.Program, meter *budget.Meter) (Result, error) {
	m, err := load(program, meter)
	if err != nil {
		return Result{}, err
	}
	text, err := driver.Evaluate(program, meter, func(thunk value.Thunk) (value.Head, error) {
		m.Enter(thunk)
		if err := finish(m, meter); err != nil {
			return value.Head{}, err
		}
		return m.Head(), nil
	})
	return Result{text, statsOf(m, meter)}, err
}

// Normalize prints the normal form of a program's main. It does not run the checks.
func Normalize(load TermLoader, program *core.Program, meter *budget.Meter) (Result, error) {
	n, err := loadTerm(load, program, meter)
	if err != nil {
		return Result{}, err
	}
	text := ""
	if err = finish(n, meter); err == nil {
		text, err = printResult(n, meter)
	}
	return Result{text, statsOf(n, meter)}, err
}

func loadTerm(load TermLoader, program *core.Program, meter *budget.Meter) (Normalizer, error) {
	if program.Main == nil {
		return nil, diag.Errorf("no-main", source.Span{}, "there is no term to normalise")
	}
	term, err := core.PureTerm(program.Main)
	if err != nil {
		return nil, err
	}
	return load(term, meter)
}

func printResult(n Normalizer, meter *budget.Meter) (string, error) {
	term, err := n.Result()
	if err != nil {
		return "", err
	}
	if err := core.CheckSize(term); err != nil {
		return "", err
	}
	text := core.Print(term)
	if limit := meter.Limits().Output; int64(len(text)) > limit {
		return "", fault.OutputLimit(limit)
	}
	return text, nil
}

func finish(m Stepper, meter *budget.Meter) error {
	if fast, ok := m.(Runner); ok {
		return fast.Run()
	}
	for {
		rule, err := m.Step()
		if rule == nil || err != nil {
			return err
		}
		if err := meter.Step(); err != nil {
			return err
		}
	}
}

func statsOf(m Stepper, meter *budget.Meter) Stats {
	stats := m.Stats()
	stats.Steps = min(meter.Steps(), meter.Limits().Steps)
	return stats
}
